"""Who pays for solar subsidies and who gains, after Vaishnav, Horner and Azevedo (2017)."""
