"""The elastic body and its requests, which the Stress and Modes views share."""
