from tests.browser import chromium, page  # noqa: F401
from tests.serving.endpoint import ENDLESS_QUERY, ENDLESS_RESULT, HEART, MARKUP

# ruff: noqa: F811


def run(page, query=None, finished=True):
    if query is not None:
        page.fill("#query", query)
    page.click("#run")
    if finished:
        page.wait_for_selector("#stop:disabled")
    return page.inner_text("#status")


def rows(page):
    return [row.split("\t") for row in page.locator("tbody tr").all_inner_texts()]


def visit(page, endpoint):
    page.goto(home := endpoint.url.removesuffix("sparql"))
    return home


def test_it_shows_results_and_sql_and_uses_no_other_server(page, clinic):
    home = visit(page, clinic)
    run(page)
    assert [":Patient", "15"] in rows(page)
    page.fill("#query", HEART)
    page.press("#query", "Control+Enter")
    page.wait_for_selector("#status:has-text('9 answers')")
    assert page.inner_text("#status").endswith("; complete") and page.inner_text("thead").strip() == "?p"
    assert sorted(rows(page)) == sorted([[":case1"], [":case3"], *([f"patient:{n}"] for n in (2, 5, 6, 7, 8, 9, 11))])
    assert "diagnoses" in page.inner_text("#sql pre") and page.is_hidden("#incomplete")
    run(page, "ASK { patient:1 a :Asthma }")
    assert rows(page) == [["false"]]
    run(page, 'CONSTRUCT { patient:1 :says "a \\"b\\" ." } {}')
    assert rows(page) == [["patient:1", ":says", 'a "b" .']]
    assert len(page.requested) > 3 and all(url.startswith(home) for url in page.requested)


def test_an_error_takes_the_earlier_results_away(page, clinic):
    visit(page, clinic)
    run(page, HEART)
    assert run(page, "SELECT ?x {\n?x a }") == "Failed"
    assert page.inner_text("#error").startswith("error: query:2:6: expected")
    assert page.is_hidden("#results") and page.is_hidden("#sql")


def test_an_endless_result_shows_its_start_and_an_endless_query_can_be_stopped(page, clinic):
    visit(page, clinic)
    assert run(page, ENDLESS_RESULT).startswith("The first 1,000 answers")
    assert run(page, ENDLESS_QUERY, finished=False) == "Running…"
    page.wait_for_selector("#sql")
    page.click("#stop")
    page.wait_for_selector("#status:has-text('Stopped')")
    assert page.is_hidden("#error")


def test_incompleteness_is_shown_and_data_is_only_text(page, incomplete):
    visit(page, incomplete)
    assert run(page, "SELECT ?said ?name { ?x a :Animal ; :says ?said ; :name ?name }").endswith("may be incomplete")
    assert rows(page) == [[MARKUP, 'Tøm "猫" @da']] and page.locator("img").count() == 0
    assert "urn:missing:猫" in page.inner_text("#incomplete")
    run(page, "ASK { :tom a :Dog }")
    assert rows(page) == [["unknown"]]
