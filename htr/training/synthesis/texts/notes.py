"""What people write besides prose: prices, times, addresses, sums, lists and program code."""

from htr.training.synthesis.texts.patterns import Grammar, Random, Texts, digits, expand

_FIGURES: Grammar = {
    "n": digits("0", "9", "9", "9", "19", "19", "199", "1999", "1.9", "0.99"),
    "amount": digits("1.99", "19.99", "19.99", "199.99", "19", "199", "1,999", "1,99", "19,999",
                     "1,99,999", "1.999,99", "1999"),
    "currency": "$$££€€₹₹",
    "price": ["<currency><amount>"] * 5 + ["<currency> <amount>", "<amount> €", "<amount>€",
              "Rs. <amount>", "Rs <amount>/-", "<amount>/-", "-<currency><amount>", "<amount>"],
    "phone": digits("99999 999999", "999-999-9999", "(999) 999-9999", "+19 99999 99999",
                    "9999999999", "09 99 99 99 99", "999 9999", "0999/999999",
                    "9999 9999 9999", "999.999.9999"),
    "time": lambda rng: f"{rng.integers(24)}{':::.h'[rng.integers(5)]}{rng.integers(60):02}",
    "unit": ["%", "%", "°", "°C", "°F", " °C", "kg", " kg", "g", "mg", " ml", "cm", " km", "x"],
    "op": ["+", "+", "-", "-", "x", "*", "/", "÷"],
    "v": "xxyynnijabckmzt",
    "term": ["<n>", "<n>", "<n>", "<v>", "<n><v>", "<power>", "(<v> + <n>)", "(<n>-<v>)"],
    "exponent": ["2", "2", "2", "3", "3", "<digit>", "<digit>", "<digit>", "1<digit>", "n",
                 "-<digit>"],
    "power": ["<v>^<exponent>", "<v>^<exponent>", "<digit>^<exponent>", "<digit>^<exponent>",
              "10^<exponent>", "<n>^<exponent>", "<digit><v>^2", "(<v>+<digit>)^2"],
    "raised": ["<power>", "<power> = <n>", "<power> = <n>", "<power> <op> <power>",
               "<power> + <term>", "<n> x <power>", "<v> = <power>", "<n> m^2", "<n> cm^3",
               "<ordinal>", "<ordinal> <word>", "<word> <ordinal>", "<word> <power>"],
    "ordinal": ["1st", "2nd", "3rd", "21st", "22nd", "4th", "7th", "30th", "1<digit>th",
                "1er", "<digit>e"],
    "corrected": ["<n> <n>", "<amount> <amount>", "<amount>", "<n>", "<price> <price>", "<sum>",
                  "<word> <n> <n>", "<n> <n> <word>", "<word> <figure>", "<date> <date>"],
    "sum": ["<n> <op> <n> = <n>", "<n><op><n>=<n>", "<term> <op> <term> = <term>", "<v> = <term>",
            "= <amount>", "+ <amount>", "<v> < <n>", "<term> > <term>", "f(<v>) = <term>",
            "<n> <op> <n> <op> <n>", "<n> <op> <digit> =", "<digit>  <op>  <digit>  ="],
    "domain": [".com", ".com", ".org", ".net", ".in", ".co.uk", ".de", ".fr", ".edu", ".np"],
    "address": ["<word>@<word><domain>", "<word>.<word>@gmail.com", "<word>_<n>@<word><domain>",
                "www.<word><domain>", "https://<word><domain>/<word>", "@<word>", "#<word>"],
    "bullet": ["•", "•", "-", "-", "*", "→", "<digit>.", "<digit>)", "(<digit>)", "<v>)"],
    "digit": digits("1"),
    "figure": ["<price>", "<price>", "<price>", "<phone>", "<phone>", "<date>", "<date>", "<time>",
               "<time> pm", "<time>-<time>", "<n><unit>", "<n><unit>", "<amount>",
               "<n>   <amount>"],
    "note": ["<figure>"] * 5 + ["<sum>"] * 3 + ["<word> <figure>"] * 3 + [
        "<address>", "<address>", "<bullet> <word>", "<bullet> <word> <word>", "<word> → <word>",
        "<word> ← <term>", "<word>: <figure>", "<n> <word>", "<word> & <word>", "<word> (<n>)",
        "<word>   <n>   <price>", "<word> + <word>", "<word> / <word>",
        "<item>", "<item>", "<item>", "<item>", "<sign>", "<sign>", "<sign>"],
    "sign": "====++--:→→÷%<>*",
    "quantity": ["1", "1", "1", "<digit>", "<digit>", "<digit>", "<n>", "<digit> x", "<digit>x"],
    "item": ["<bullet>  <word>", "<bullet>   <word> <word>", "<bullet> <quantity> <word>",
             "<quantity> <word>", "<quantity>  <word>", "<quantity>  <word>   <price>",
             "<word> <quantity>", "<word> - <quantity>", "<word> → <word>"],
}  # fmt: skip
_CODE: Grammar = {
    "name": ["<word>"] * 5 + ["<v>", "<v>", "<word>_<word>", "<word><digit>"],
    "function": ["<name>"] * 6 + ["print", "len", "range", "int", "str", "input", "max", "list",
                 "<name>.<word>", "<name>.<word>", "<name>.append", "printf", "self.<word>"],
    "string": ['"<word>"', "'<word>'", '"<word> <word>"', '"<word>: "', '""', 'f"{<name>}"'],
    "atom": ["<name>"] * 4 + ["<n>", "<digit>", "0", "1", "<string>", "<name>[<index>]",
             "<name>[<index>]", "True", "False", "None", "[]", "{}"],
    "index": ["<v>", "<v>", "<digit>", "0", "-1", "<v>+1", "<v>-1", "<name>", "<v>:", ":<digit>"],
    "call": ["<function>(<atom>)"] * 3 + ["<function>()", "<function>(<atom>, <atom>)",
             "<function>(<function>(<atom>))"],
    "operator": ["+", "+", "-", "-", "*", "*", "/", "//", "%", "%", "**"],
    "value": ["<atom>", "<atom>", "<call>", "<call>", "<atom> <operator> <atom>",
              "<atom><operator><atom>", "[<atom>, <atom>]", "{<string>: <atom>}"],
    "compare": ["==", "==", "==", "!=", "<", ">", "<=", ">=", "in"],
    "test": ["<value> <compare> <atom>", "<name> <compare> <atom>", "not <name>"],
    "assign": ["=", "=", "=", "=", "+=", "+=", "-=", "*="],
    "code": ["<name> <assign> <value>"] * 4 + [
        "<name><assign><atom>", "<name>[<index>] = <atom>", "<call>", "<call>", "<call>;",
        "if <test>:", "if <test>:", "elif <test>:", "else:", "while <test>:", "if (<test>) {",
        "for <v> in <value>:", "for <name> in <call>:", "def <name>(<name>):", "def <name>():",
        "def <name>(<name>, <name>):", "return <value>", "return <atom>", "import <word>",
        "# <word> <word>", "// <word>", "int <name> = <atom>;", "<v>++;", "} else {", "__<word>__",
        "<name> && <name>", "<name> || <name>", "<name> -> <name>", "</<word>>"],
}  # fmt: skip
# Here a sign or a bare stroke stands where prose would have a letter, or nothing.
_SHORTHAND: Grammar = {
    "fraction": ["1/2", "1/2", "1/2", "1/4", "3/4", "1/3", "2/3", "1/8", "<digit>/<digit>"],
    "measure": ["<fraction>", "<fraction>", "<digit> <fraction>", "<digit> <fraction>", "<digit>",
                ".<digit>", ".<digit><digit>", "0.<digit>", "<digit>.<digit>", "<digit>-<digit>"],
    "portion": ["tsp", "tbsp", "cup", "cups", "oz", "lb", "in", "hr", "mg", "ml", "L", "<word>"],
    "signed": ["-<n>", "-<n>", "+<n>", "~<n>", "<<n>", "><n>", "(-<n>)", "(<digit>, -<digit>)",
               "<digit> - (-<digit>)", "|<v>|", "|<v> - <digit>|", "<digit>!"],
    "parted": digits("1.1", "1.9.9", "1:9", "1:1", "19:99", "19/19", "199/19", "1/1/19", "9-9-9",
                     "199.199.9.19", "v1.9", "1'9\"", "1\"", "'99", "1 x 1", "1x1", "19k", "19p"),
    "ones": ["1", "1", "11", "11", "10", "01", "12", "17", "21", "71", "111", "101", "110"],
    "strokes": ["<ones><between><ones>", "<ones>/<ones>/<ones>", "<ones>.<ones>.<ones>", "<ones>"],
    "between": ["/", "/", ":", ".", "-", ",", " + ", " - "],
    "roman": ["i", "i", "ii", "ii", "iii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"],
    "Roman": ["I", "II", "II", "III", "III", "IV", "V", "VI", "VII", "VIII", "IX", "XI", "XII"],
    "index": ["1", "1", "1", "<digit>", "<digit>", "1<digit>", "a", "b", "c", "d", "e", "<roman>",
              "<roman>", "<roman>"],
    "label": ["(<index>)", "(<index>)", "(<index>)", "<index>)", "<index>)", "<index>.",
              "[<digit>]", "<Roman>.", "Q<digit>.", "Q.<digit>", "Q<digit>)", "<digit>(<v>)"],
    "abridged": ["w/", "w/o", "b/c", "c/o", "s/o", "a/c", "N/A", "Y/N", "M/F", "and/or", "km/h",
                 "m/s", "e.g.", "i.e.", "a.m.", "p.m.", "P.S.", "N.B.", "etc.", "vs.", "Ans."],
    "grade": ["A", "A", "B", "B", "C", "D", "O", "AB"],
    "graded": ["<grade>+", "<grade>+", "<grade>-", "A*", "C++", "+ve", "-ve", "<n>+"],
    "element": ["H", "H", "C", "C", "O", "O", "O", "N", "S", "P", "K", "Na", "Cl", "Ca", "Fe"],
    "atoms": ["<element>", "<element>", "<element>2", "<element>2", "<element>3", "<element>4",
              "<element><digit>"],
    "formula": ["H2O", "CO2", "O2", "<atoms><atoms>", "<atoms><atoms>", "<atoms><atoms><atoms>",
                "<v><digit>"],
    "ending": ["!", "!!", "!!!", "?!", "??", "...", ":-", " :-", " -", "*"],
    "link": ["=>", "->", "|", "@", "/", "+", "~"],
    "short": ["<measure> <portion>", "<measure> <portion>", "<measure>", "<signed>", "<signed>",
              "<parted>", "<parted>", "<strokes>", "<strokes>", "<abridged>", "<abridged>",
              "<graded>", "<formula>", "<formula>", "<Roman>"],
    "shorthand": ["<short>"] * 3 + ["<word> <short>"] * 3 + ["<short> <word>"] * 2 + [
        "<label>", "<label> <word>", "<label>  <word>", "<label> <short>", "<word><ending>",
        "<word> <link> <word>", "<formula> + <formula>"],
}  # fmt: skip
# Real numbers are round or begin with 1 far more often than random digits do.
_ROUND: Grammar = {
    "d": ["1", "1", "1", "1", "1", "0", "0", "<digit>"],
    "round": ["11", "11", "11", "1<d>", "<digit>1", "1<d><d>", "1<d><d>", "11<d>", "<digit><d><d>",
              "1<d><d><d>", "11<d><d>", "<digit><d><d><d>", "20<d>1", "<digit><d>000",
              "<digit>00000", "<n>11<n>", "<n><d><d><d><n>"],
    "count": ["<round>"] * 8 + ["<round>.<d><d>", "<currency><round>", "1<d>,<d><d><d>", "<round>.",
              "(<round>)", "<round>/-", "1<d>:<d><d>", "<round><unit>"],
    "counted": ["<count>"] * 3 + ["<word> <count>"] * 3 + [
        "<count> <word>", "<word> <count> <word>", "<word>   <count>", "<round> <op> <round>"],
}  # fmt: skip


def note_or_code(word: Texts, date: Texts, rng: Random) -> str:
    """Runs of spaces stand for wide gaps."""
    grammar = {**_FIGURES, **_CODE, "word": word, "date": date}
    return expand("note" if rng.random() < 0.55 else "code", grammar, rng)


def shorthand(word: Texts, rng: Random) -> str:
    return expand("shorthand", {**_FIGURES, **_SHORTHAND, "word": word}, rng)


def round_figures(word: Texts, rng: Random) -> str:
    return expand("counted", {**_FIGURES, **_ROUND, "word": word}, rng)


def sum_or_item(word: Texts, rng: Random) -> str:
    return expand("sum" if rng.random() < 0.7 else "item", {**_FIGURES, "word": word}, rng)


def raised_text(word: Texts, rng: Random) -> str:
    """With a power or an ordinal. A power has a caret, which the hand mostly leaves out."""
    return expand("raised", {**_FIGURES, "word": word}, rng)


def figures_to_correct(word: Texts, date: Texts, rng: Random) -> str:
    return expand("corrected", {**_FIGURES, "word": word, "date": date}, rng)
