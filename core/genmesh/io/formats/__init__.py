"""A module or a folder for each format. A reader fills a `Contents`; a writer takes an `Output`."""
