"""The screenings of a study's variants go in, and their diff comes out.

It says what each variant changes, which figures that moves by more than sampling could, and why.
"""
