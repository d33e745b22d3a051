"""The frame that every page shares, and the state of one visitor's session."""
