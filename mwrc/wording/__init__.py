"""Facts in, sentences out. Other code passes typed facts here, and never looks inside a sentence.

What a figure shows is said beside the code that draws it, and a fault of the input where it is
found. What captions and answers both say is here. What only an answer says is in `mwrc.answers`.
"""
