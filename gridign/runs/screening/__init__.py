"""Every release in every weather and direction. This file imports nothing, so that workers start quickly."""
