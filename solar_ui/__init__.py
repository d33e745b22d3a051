"""The dashboard: page shell, controls and charts. Internal; the public API is `solar_core`."""
