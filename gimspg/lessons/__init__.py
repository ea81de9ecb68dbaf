"""The lesson as content: text, declared controls, and functions from their values to figures.

Nothing here knows how it is shown. `course` lists the chapters, and `chapter` and `exhibit` say
what one is made of.
"""
