"""The polytopal formats of HArDCore. Its RF pairs are read by `node_ele`."""
