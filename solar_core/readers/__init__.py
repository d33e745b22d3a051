"""Users' files in, profiles and tariffs out."""
