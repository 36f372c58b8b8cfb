"""Facts in, sentences out. Other code passes typed facts here, and never looks inside a sentence.

What a figure shows is said beside the code that draws it, and a fault of the input where it is
found. What was assumed and what was found is said here, for captions, pages and the terminal.
"""
