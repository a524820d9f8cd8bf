"""The built-in dispersion models. In: the size of a release, its fuel and the weather. Out: a track."""
