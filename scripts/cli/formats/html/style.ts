export const STYLE = `
:root { color-scheme: light dark; --page: #fff; --text: #1c2128; --soft: #59636e; --line: #d5dbe1; --panel: #f5f7f9;
  --pass: #17702f; --fail: #c0202c; --warn: #855a00; --mark: #ffe1e1; --link: #0a58c2;
  --pass-back: #ddf3e2; --warn-back: #fdf0c8; --fail-back: #ffe1e1; }
@media (prefers-color-scheme: dark) { :root { --page: #11151a; --text: #e4e9ef; --soft: #9aa5b1; --line: #333c46;
  --panel: #1a2027; --pass: #5cc878; --fail: #ff8585; --warn: #e0b04a; --mark: #4d2024; --link: #7ab4ff;
  --pass-back: #14301d; --warn-back: #382d10; --fail-back: #451c20; } }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 76rem; padding: 1.5rem 1rem 4rem; background: var(--page); color: var(--text);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; line-height: 1.25; margin: 0; }
h2 { font-size: 1.25rem; margin: 2.2rem 0 .7rem; }
h3 { font-size: 1rem; margin: 0; }
h4 { font-size: .9rem; margin: .8rem 0 .2rem; }
p { margin: .4rem 0; }
a { color: var(--link); }
code, pre, .bytes td { font: .85rem/1.45 ui-monospace, 'DejaVu Sans Mono', monospace; }
h3 code { font-size: .95rem; font-weight: 700; }
pre { margin: .5rem 0 0; padding: .7rem; background: var(--panel); border-radius: 6px; white-space: pre-wrap; }
summary { cursor: pointer; padding: .35rem 0; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .35rem .5rem; border-top: 1px solid var(--line); text-align: left; vertical-align: top; }
th { font-size: .8rem; color: var(--soft); border-top: 0; }
.soft, dt, small { color: var(--soft); }
.pass { color: var(--pass); } .fail { color: var(--fail); } .warn, .inconclusive { color: var(--warn); } .skip { color: var(--soft); }
.status { font-weight: 600; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 21rem), 1fr)); gap: 0 1rem; }
.card { margin: 1rem 0; padding: .9rem 1rem; border: 1px solid var(--line); border-radius: 8px; }
.card ul { margin: .3rem 0 0; padding-left: 1.1rem; color: var(--soft); font-size: .9rem; }
.bar { display: flex; height: .5rem; margin: .6rem 0; border-radius: 4px; overflow: hidden; }
.bar span { background: currentColor; } .bar .warn { color: #dba617; } .bar .skip { color: var(--line); }
dl { display: grid; grid-template-columns: 5.5rem 1fr; gap: .2rem .6rem; margin: .6rem 0; }
dd { margin: 0; } dd code { white-space: pre-wrap; }
.bytes { table-layout: fixed; } .bytes td { padding: .15rem .4rem; font-size: .78rem; } .bytes th:first-child { width: 2.8rem; }
.index { margin: .4rem 0; } .index li { margin-bottom: .35rem; } .index b { font-weight: 600; font-size: .9rem; }
.group { margin: .6rem 0; padding: .1rem .6rem .1rem 0; border-left: 3px solid var(--line); background: var(--panel); } .group h4 { margin: .4rem 0 0 .8rem; }
.wide { overflow-x: auto; }
.totals { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 16rem), 1fr)); gap: 1rem 2rem; margin: .8rem 0; }
.total p { margin: 0; } .figure { font-size: 1.6rem; }
.chip { display: inline-block; margin: .1rem 0; padding: 0 .45rem; border-radius: 4px; font-size: .85rem; font-weight: 600; white-space: nowrap; }
a .chip { text-decoration: underline; }
.chip.pass, .cell.pass { background: var(--pass-back); } .chip.warn, .cell.warn { background: var(--warn-back); }
.chip.fail, .cell.fail { background: var(--fail-back); } .chip.skip { background: var(--panel); }
.cell.mostly { background: var(--fail); color: var(--page); }
.grid { width: auto; overflow-wrap: normal; border-collapse: separate; border-spacing: 2px; }
.grid th, .grid td { padding: .15rem .45rem; border: 0; font-size: .82rem; vertical-align: bottom; }
.grid .cell, .grid th + th { text-align: center; } .cell { min-width: 4.4rem; border-radius: 3px; font-weight: 600; white-space: nowrap; }
.grid th:first-child { position: sticky; left: 0; background: var(--page); color: var(--text); font-weight: 400; white-space: nowrap; }
.by-topic tbody tr:first-child > * { font-weight: 700; padding-block: .5rem; }
.example { margin: .2rem 0; color: var(--soft); }
.lines td:first-child { width: 35%; } .lines td:nth-child(2) { width: 9rem; } .lines tr:last-child { font-weight: 600; }
.differs { background: var(--mark); }
.section { border-top: 1px solid var(--line); }
.section > summary { padding: .5rem 0; overflow: hidden; }
.counts { float: right; clear: right; }
.rules { table-layout: fixed; margin-bottom: .8rem; } .rules th + th { width: 16%; min-width: 9rem; } .rules th:nth-child(2):last-child { width: 18rem; }
.rules td + td small { display: block; } .rules .chip { white-space: normal; }
@media (max-width: 44rem) {
  .counts { float: none; display: block; } .by-rule th:first-child { position: static; }
  dl { grid-template-columns: 1fr; gap: 0; } dd { margin-bottom: .4rem; }
  .rules, .rules tbody, .rules tr, .rules td { display: block; } .rules thead { display: none; }
  .rules td { padding-inline: 0; } .rules td + td { border: 0; padding-block: 0 .3rem; }
  .rules td + td small { display: inline; } .rules td[data-title]::before { content: attr(data-title) ': '; color: var(--soft); }
}
`;
