"""The exact cracks of a document, for any feature that cuts or changes one."""
