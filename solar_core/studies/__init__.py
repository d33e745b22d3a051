"""The studies: a Scenario in, a typed result out."""
