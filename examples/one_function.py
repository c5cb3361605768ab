"""Find a grading rule from four cases, and look at its forms."""

from pathlib import Path

from lattices import NotWLPError, constant, interpolate, variables
from verify import forms

# The grades are 0 < 1 < 2. The exam counts in full, and the project can lift it to a 1.
exam, project = variables("chain:3", 2)
rule = exam | (constant("chain:3", "1") & project)
print("the rule:", rule, "=", rule.cnf())
print("exam 0 and project 2 give", rule("0", "2"))

found = forms("chain:3", Path(__file__).with_name("grades_table.csv"))
print("the cases in the table lead to the same rule:", found.function == rule)

try:
    interpolate("chain:3", {("1", "0"): "0", ("2", "0"): "2"})
except NotWLPError as error:
    print(error)
