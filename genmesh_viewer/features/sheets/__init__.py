"""The Sheets view and its tool."""
