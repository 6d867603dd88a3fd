"""The `// expect: RULE` comments that samples and documentation carry."""
import re


def expected_places(name, text):
    """The findings that the text asks for, as sorted (file, line, rule)."""
    lines = enumerate(text.split("\n"), start=1)
    return sorted((name, number, rule) for number, line in lines for rule in re.findall(r"// expect: ([a-z-]+)", line))
