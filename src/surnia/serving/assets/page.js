"use strict";
// Text from the data reaches the page only as text nodes and titles, never as markup.

const MOST_ROWS = 1000;
const MOST_NOTICES = 50;
const ESCAPES = { n: "\n", r: "\r", t: "\t" };

const find = (selector) => document.querySelector(selector);
let running = null;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

async function post(path, query, accept, signal) {
  const headers = { "Content-Type": "application/sparql-query", Accept: accept };
  const response = await fetch(path, { method: "POST", body: query, headers, signal });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

// At most `count` lines. Reading no further ends the query on the server.
async function firstLines(response, count) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let lines = [];
  let rest = "";
  while (lines.length < count) {
    const { done, value } = await reader.read().catch(() => {
      throw new Error(lines.find(isFailure)?.slice(1) ?? "error: the result was cut short");
    });
    if (done) break;
    lines = lines.concat((rest + value).split("\n"));
    rest = lines.pop();
  }
  await reader.cancel().catch(() => {});
  if (lines.some(isFailure)) throw new Error(lines.find(isFailure).slice(1));
  return lines.slice(0, count);
}

function isFailure(line) {
  return /^"error: the result is cut short: [^"]*$/.test(line);
}

// A term as in N-Triples: IRIs get a prefix, and literals go bare.
function cell(term, namespaces) {
  const literal = /^"(.*)"(@[^"]*)?(\^\^<.*>)?$/s.exec(term);
  let text = term;
  if (literal) {
    text = literal[1].replace(/\\(.)/g, (_, letter) => ESCAPES[letter] ?? letter) + (literal[2] ? ` ${literal[2]}` : "");
  } else if (term.startsWith("<")) {
    const iri = term.slice(1, -1);
    const known = namespaces.find(([, start]) => iri.startsWith(start));
    text = known ? `${known[0]}:${iri.slice(known[1].length)}` : iri;
  }
  return Object.assign(element("td", text), { title: term });
}

function showNotices(selector, texts) {
  const more = texts.length > MOST_NOTICES ? [`and ${texts.length - MOST_NOTICES} more`] : [];
  find(`${selector} ul`).replaceChildren(...[...texts.slice(0, MOST_NOTICES), ...more].map((text) => element("li", text)));
  find(selector).hidden = !texts.length;
}

function showPlan(plan) {
  const described = ({ file, line, cause, axiom, detail }) =>
    [[file, line].filter(Boolean).join(":"), cause, axiom ?? detail].filter(Boolean).join(": ");
  showNotices("#incomplete", plan.reasons.map(described));
  showNotices("#warnings", plan.warnings);
  find("#sql pre").textContent = plan.sql;
  find("#sql").hidden = false;
}

// Returns a summary.
function showRows(plan, lines, isComplete) {
  let header = ["subject", "predicate", "object"];
  let rows;
  if (plan.form === "ASK") {
    [header, rows] = [["answer"], [[lines[0] === "false" && !isComplete ? "unknown" : lines[0]]]];
  } else if (plan.form === "CONSTRUCT") {
    rows = lines.map((line) => /^(\S+) (\S+) (.*) \.$/s.exec(line).slice(1));
  } else {
    [header, ...rows] = lines.map((line) => line.split("\t"));
  }
  const namespaces = Object.entries(plan.prefixes).sort((first, second) => second[1].length - first[1].length);
  const shown = rows.slice(0, MOST_ROWS).map((row) => element("tr", ...row.map((term) => cell(term, namespaces))));
  find("thead").replaceChildren(element("tr", ...header.map((name) => element("th", name))));
  find("tbody").replaceChildren(...shown);
  find("#results").hidden = false;
  const count = `${shown.length.toLocaleString("en")} ${shown.length === 1 ? "answer" : "answers"}`;
  return rows.length > MOST_ROWS ? `The first ${count}` : count;
}

async function run() {
  running?.abort();
  const own = (running = new AbortController());
  const query = find("#query").value;
  for (const part of ["#error", "#incomplete", "#warnings", "#results", "#sql"]) find(part).hidden = true;
  find("#status").textContent = "Running…";
  find("#stop").disabled = false;
  let status;
  try {
    const plan = await (await post("plan", query, "application/json", own.signal)).json();
    showPlan(plan);
    const start = performance.now();
    const accept = plan.form === "CONSTRUCT" ? "application/n-triples" : "text/tab-separated-values";
    const response = await post("sparql", query, accept, own.signal);
    const isComplete = response.headers.get("Surnia-Complete") === "true";
    const summary = showRows(plan, await firstLines(response, MOST_ROWS + 2), isComplete);
    const seconds = ((performance.now() - start) / 1000).toFixed(2);
    status = `${summary} in ${seconds} s; ${plan.engine} engine; ${isComplete ? "complete" : "may be incomplete"}`;
  } catch (error) {
    status = own.signal.aborted ? "Stopped" : "Failed";
    if (!own.signal.aborted) {
      find("#error").textContent = error instanceof TypeError ? "error: the server does not answer" : error.message.trim();
      find("#error").hidden = false;
    }
  }
  if (running === own) {
    find("#status").textContent = status;
    find("#stop").disabled = true;
  }
}

find("#endpoint").textContent = new URL("sparql", location.href);
find("#run").addEventListener("click", run);
find("#stop").addEventListener("click", () => running.abort());
find("#query").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
});
