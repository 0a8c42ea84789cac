import pytest

from surnia import InputError
from surnia.snomed.ecl.parser import parse
from surnia.snomed.ecl.scanner import MAX_DEPTH, MAX_LENGTH, MAX_STRING


def spelled(text):
    """$A, $B and $S stand for ids."""
    return text.replace("$A", "111111").replace("$B", "222222").replace("$S", "333333")


@pytest.mark.parametrize(
    ("brief", "other"),
    [
        ("< $A", "descendantOf $A"),
        ("<< $A", "DESCENDANTORSELFOF $A"),
        ("<! $A", "childOf $A"),
        ("<<! $A", "childOrSelfOf $A"),
        ("> $A", "ancestorOf $A"),
        (">> $A", "ancestorOrSelfOf $A"),
        (">! $A", "parentOf $A"),
        (">>! $A", "parentOrSelfOf $A"),
        ("!!> (<$A)", "top (descendantOf $A)"),
        ("!!< (<$A)", "bottom (descendantOf $A)"),
        ("<^$A", "descendantOf memberOf$A"),
        ("^[*]*", "memberOf [ANY] any"),
        ("^R$A", "refsetContainingAny $A"),
        ("^R(<$A)", "^r (< $A)"),
        ("$A,$B,$S", "$A and $B AND $S"),
        ("$A OR ($B)", "$A or($B)"),
        ("*:[1..*]R$A!=$B", "ANY : [1 to many] reverseOf $A NOT = $B"),
        ("*:$A!=#5", "*:$A <> #+5"),
        ("*:$A=$B", "*:[1..*] (($A)) = ($B)"),
        ("*:$A=$B", "*:(($A |a ) b| = $B))"),
        ("*:($A)!=$B", "*:($A /* ( */) not = $B"),
        ('*:{$A=*{{term="a"}}}', '* : { $A = * {{ D term = match : " a " }} }'),
        ("*{{type=(syn fsn def)}}", "*{{dtype=(synonym fullySpecifiedName definition)}}"),
        ("*{{dialect=en-gb(prefer accept)}}", "*{{ dialect = (EN-GB) (preferred acceptable) }}"),
        ("*{{dialect=en-nhs-dmd}}", "*{{dialect=en-x-nhs-dmd}}"),
        ("*{{D moduleId=$A}}", "*{{moduleId=$A}}"),
        ("*{{D dialectId=$A}}", "*{{dialectId=($A)}}"),
        ("^$A{{M moduleId=$B}}{{M active=*}}", '^$A{{mmoduleId=$B,active="*"}}'),
        ("^$A{{M mapGroup=#1}}", "(^$A){{MmapGroup=#1}}"),
        ("*{{C active=1}}", "*{{cactive=TRUE}}"),
        ("*{{+HISTORY-MAX}}", "* {{ + history (*) }}"),
        ("*{{+HISTORY_MAX}}", "*{{+HISTORY}}"),
        ("<<LOINC#54486-6", '<< "LOINC#54486-6" |Hemoglobin|'),
        ("^RXNORM#12", 'memberOf RXNORM#"12"'),
        ("*:$A=ANY#1", '*:$A="ANY#1" |a term|'),
        ("*:R*!=true,R<<^*=*", "ANY:RANYnot=TRUEand reverseOfdescendantOrSelfOf memberOfANY=ANY"),
        ("* OR *", "ANYor ANY"),
        ('^*{{M active!=0,mapGroup!=#1}}{{term!="a"}}', '^*{{MactiveNOT=0,mapGroupNOT=#1}}{{termNot ="a"}}'),
        ("*{{C active=0}}", '*{{C active="false"}}'),
        ('<<$A{{term="wing"}}', '\u200e<<\u200b$A\u2060\u202f{{term="wi\u00adng\u200b"}}\u2028'),
        ("$A", "\ufeff/* a ** b */\r\n\t$A\u00a0| Ä (b) |\n"),
    ],
)
def test_spellings_give_one_tree(brief, other):
    assert repr(parse(spelled(brief))) == repr(parse(spelled(other)))


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("▸", "expected a concept's id, '*' or '(', but found the end"),
        ("<<▸", "but found the end"),
        ("< ▸< $A", "but found '<'"),
        ("▸Diabetes", "but found 'Diabetes'"),
        ("▸|Diabetes|", "but found '|'"),
        ("▸12345", "6 to 18 digits"),
        ("▸0123456", "the first is not 0"),
        ("▸1234567890123456789", "6 to 18 digits"),
        ("$A ▸|Diabetes", "no closing '|'"),
        ("$A ▸| |", "this term is empty"),
        ("$A ▸$B", "expected the end"),
        ("$A▸)", "expected the end"),
        ("($A▸", "expected ')'"),
        ("$A ▸/* open", "never closed"),
        ("^ ▸< $A", "but found '<'"),
        ("^[▸] $A", "the name of a field"),
        ("^R ▸[a] $A", "but found '['"),
        ("$A AND▸", "but found the end"),
        ("$A AND $B ▸OR $S", "OR after AND needs brackets"),
        ("$A MINUS $B ▸MINUS $S", "MINUS after MINUS needs brackets"),
        ("$A OR $B ▸: $A = *", "put brackets around"),
        ("$A . $B ▸AND $S", "put brackets around"),
        ("*: $A = * ▸MINUS $B", "put brackets around"),
        ("*: $A = *, $B = * ▸OR $S = *", "OR after AND needs brackets"),
        ("*:▸", "but found the end"),
        ("*: $A▸", "expected a comparison"),
        ("*: $A < ▸$B", "expected a number"),
        ("*: $A = ▸500", "6 to 18 digits"),
        ("*: $A = #▸five", "expected a number"),
        ('*: $A >= ▸"a"', "expected a number"),
        ('*: $A = ▸""', "this text is empty"),
        ('*: $A = ▸"a', "no closing quote"),
        ('*: $A = "a▸\\*"', "a backslash goes before"),
        ("*: ▸[2..1] $A = *", "the minimum is above the maximum"),
        ("*: [1▸] $A = *", "expected '..'"),
        ("*: [▸*..1] $A = *", "expected a number"),
        ("*: [1..▸] $A = *", "expected a number or '*'"),
        ("*: R ▸[1..1] $A = *", "but found '['"),
        ("*: { ▸}", "but found '}'"),
        ("*: { $A = *, ▸{ $B = * } }", "a group cannot be inside a group"),
        ("*: { $A = *▸", "expected '}'"),
        ("* {{ ▸}}", "expected a description filter"),
        ("* {{ ▸definitionStatus = defined }}", "a concept filter starts with {{ C"),
        ('* {{ C ▸term = "a" }}', "expected a concept filter"),
        ("* {{ term = ▸“a” }}", "straight quotes"),
        ("*: $A = ▸“a”", "U+201C LEFT DOUBLE QUOTATION MARK"),
        ("* {{ C effectiveTime = ▸„20210131“ }}", "straight quotes"),
        ('* {{ term = ▸"a” }}', "a curly quote does not close it"),
        ("*: [1▸…2] $A = *", "HORIZONTAL ELLIPSIS"),
        ("* {{ + HISTORY▸\u2013MIN }}", "EN DASH"),
        ("▸« $A", "ASCII signs"),
        ('* {{ term = ▸" " }}', "this text is empty"),
        ('* {{ term ▸< "a" }}', "expected '=' or '!='"),
        ('* {{ term = "a" ▸type = syn }}', "expected ',' or '}}'"),
        ("* {{ language = ▸eng }}", "two letters"),
        ("* {{ type = ▸name }}", "syn, fsn or def"),
        ("* {{ dialect = ▸en-uss }}", "did you mean en-us?"),
        ("* {{ dialect = en-us (▸best) }}", "prefer or accept"),
        ('* {{ C effectiveTime = ▸"2021-01-31" }}', "expected a date"),
        ('* {{ C effectiveTime = ▸"20211301" }}', "expected a date"),
        ("* {{ C active = ▸yes }}", "true, false, 1, 0 or *"),
        ("$A ▸{{ M active = 1 }}", "needs '^'"),
        ("^$A {{ C active = 1 }} ▸{{ M active = 1 }}", "out of order"),
        ("$A {{ + HISTORY }} ▸{{ C active = 1 }}", "out of order"),
        ("$A {{ + ▸HISTORY-ALL }}", "expected HISTORY,"),
        ("$A {{ + HISTORY-MIN ▸($B) }}", "expected '}}'"),
    ],
)
def test_invalid_text_has_a_caret_at_the_fault(marked, cause):
    before, after = spelled(marked).split("▸")
    with pytest.raises(InputError) as error:
        parse(before + after)
    assert cause in str(error.value)
    assert (error.value.line, error.value.column) == (1, len(before) + 1)
    assert str(error.value).splitlines()[1:3] == [f"  {before}{after}", f"  {' ' * len(before)}^"]


def test_an_error_shows_only_its_surroundings_and_no_control_code():
    with pytest.raises(InputError) as error:
        parse("111111\r\n" + "OR 111111 |\x1b[2J| " * 1000 + "OR ? " + "OR 111111 " * 1000, "set.ecl")
    place, line, caret = str(error.value).splitlines()
    assert place.startswith("set.ecl:2:17004: ")
    assert (line[len(caret) - 1], "\x1b" in line, len(line) < 160) == ("?", False, True)


@pytest.mark.parametrize(
    "nested",
    [
        lambda depth: "(" * depth + "*" + ")" * depth,
        lambda depth: "*:" + "(" * depth + "*=*" + ")" * depth,
        lambda depth: "*:" + "(*:" * depth + "*=*" + ")=*" * depth,
        lambda depth: "*{{C moduleId=" * depth + "*" + "}}" * depth,
        lambda depth: "*{{+HISTORY(" * depth + "*" + ")}}" * depth,
    ],
)
def test_nesting_is_limited(nested):
    assert parse(nested(MAX_DEPTH))
    for depth in (MAX_DEPTH + 1, 20_000):
        with pytest.raises(InputError, match=f"nested more than {MAX_DEPTH} levels"):
            parse(nested(depth))


def test_length_is_limited():
    with pytest.raises(InputError, match="the limit is 4,000,000"):
        parse("*" + " " * MAX_LENGTH)
    with pytest.raises(InputError, match="more than 4,096 characters"):
        parse('* {{ term = "' + "a" * (MAX_STRING + 1) + '" }}')
