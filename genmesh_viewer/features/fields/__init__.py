"""The Fields view, with a folder for each of its subjects."""
