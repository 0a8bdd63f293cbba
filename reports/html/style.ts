import type { Markup } from '../describe/markup.js';

export const STYLE: Markup = {
  markup: `
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f6f7f9; --line: #d9dde3; --text: #1c2128; --muted: #57606c; --link: #0b5cc4;
  --good: #14682f; --good-fill: #e4f6e9; --good-mark: #b2e7c0;
  --bad: #b01c2b; --bad-fill: #fdecec; --bad-mark: #f9c2c2;
  --warn: #7a5200; --warn-fill: #fff4d3; --warn-mark: #f7dc8a;
  --mono: 13px/1.55 ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #111418; --panel: #1a1e24; --line: #323943; --text: #e4e8ee; --muted: #9da7b4; --link: #79b4ff;
    --good: #6fd68c; --good-fill: #14291c; --good-mark: #1f5631;
    --bad: #ff9494; --bad-fill: #33191c; --bad-mark: #722a30;
    --warn: #ecc35c; --warn-fill: #2e2612; --warn-mark: #614c14;
  }
}
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 32px 20px 64px; max-width: 1040px; background: var(--page); color: var(--text);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: break-word; }
h1, h2, h3, h4, p, pre, figure, dl, dd { margin: 0; }
h1 { font-size: 26px; }
h2 { font-size: 21px; }
h3 { font-size: 16px; }
h4 { margin: 20px 0 6px; font-size: 12px; letter-spacing: .06em; text-transform: uppercase; color: var(--muted); }
code, pre { font: var(--mono); white-space: pre-wrap; }
h3 code { font-size: 15px; font-weight: 700; }
pre { padding: 10px 12px; border-radius: 6px; background: var(--panel); }
a { color: var(--link); }
:focus-visible { outline: 2px solid var(--link); outline-offset: 3px; }
.copy { user-select: all; }
.muted { color: var(--muted); }
.caption { margin: 14px 0 4px; font-weight: 600; }
.plain { margin: 0; padding: 0; list-style: none; }
details { margin-top: 12px; }
details > pre, details > ul { margin-top: 6px; }
details details { margin-left: 18px; }
summary { cursor: pointer; font-weight: 600; }

.held, .passed { --ink: var(--good); --fill: var(--good-fill); }
.violated, .bug { --ink: var(--bad); --fill: var(--bad-fill); }
.accepted, .error, .gaps { --ink: var(--warn); --fill: var(--warn-fill); }
.unjudged, .partial, .idle { --ink: var(--muted); --fill: var(--panel); }
.badge { padding: 2px 9px; border-radius: 99px; background: var(--fill); color: var(--ink);
  font: 600 13px/1.5 system-ui, sans-serif; white-space: nowrap; vertical-align: middle; }

table { width: 100%; border-collapse: collapse; }
th, td { padding: 6px 12px; text-align: left; }
thead th { border-bottom: 1px solid var(--line); color: var(--muted); font-size: 13px; font-weight: 600; }
.scroll { margin-top: 14px; overflow-x: auto; }
.grades tbody tr, .targets tbody tr { border-bottom: 1px solid var(--line); }
.grades tr > :nth-child(5), .targets tr > :nth-child(n + 3) { text-align: right; font-variant-numeric: tabular-nums; }
.target { margin-top: 48px; scroll-margin-top: 16px; }
.note, .fix, .problem { margin-top: 14px; padding: 8px 12px; border-left: 3px solid var(--warn); background: var(--warn-fill); }
.note, .problem p { white-space: pre-wrap; }
.note b, .fix b { margin-right: 4px; }
.fix { border-color: var(--link); background: var(--panel); }
.fix .muted { display: block; font-size: 13px; }

.map > p { font-size: 13px; }
.operation { display: grid; grid-template-columns: 140px minmax(0, 1fr); gap: 12px; margin-top: 10px; padding-top: 10px;
  border-top: 1px solid var(--line); }
.operation h3 code { font-size: 13px; }
.operation dl { display: grid; grid-template-columns: minmax(0, 1fr) minmax(0, 3fr); gap: 6px 12px; }
.operation ul { display: grid; grid-template-columns: repeat(auto-fill, minmax(100px, 1fr)); gap: 4px; margin: 0; padding: 0;
  list-style: none; }
.tile { display: grid; padding: 3px 4px; border: 1px solid transparent; border-radius: 5px;
  background: var(--fill); color: var(--ink); font-size: 13px; line-height: 1.25; text-align: center; }
.tile small { font-size: 11px; }
.tile.violated, .tile.accepted { border-color: var(--ink); }
.tile.accepted { border-style: dashed; }

.violation { margin-top: 24px; padding: 0 18px 16px; border: 1px solid var(--line); border-radius: 8px; scroll-margin-top: 16px; }
.violation > header { margin: 0 -18px; padding: 12px 18px; border-radius: 8px 8px 0 0; border-bottom: 1px solid var(--line);
  background: var(--panel); }
.steps { margin: 0; padding-left: 44px; }
.steps li { padding: 1px 8px; border-radius: 4px; }
.steps li::marker { color: var(--muted); font: var(--mono); }
.steps span { margin-left: 12px; font-size: 14px; color: var(--warn); }
.steps .failed { background: var(--bad-fill); }
.steps .failed code { font-weight: 700; }
.steps .failed span { color: var(--bad); }
.outcome { margin-top: 8px; color: var(--muted); }
.outcome code { color: var(--text); }

.timeline td { padding: 1px 12px; border-left: 1px solid var(--line); font: var(--mono); }
.timeline, .states, .differences { table-layout: fixed; border: 1px solid var(--line); }
.differences { margin-top: 12px; }
.states td, .differences td { padding: 1px 12px; font: var(--mono); white-space: pre-wrap; vertical-align: top; }
.states td { position: relative; padding-left: 24px; }
.states tr > :nth-child(2) { border-left: 1px solid var(--line); }
.states td::before { position: absolute; left: 8px; }
.changed .del { background: var(--bad-fill); }
.changed .ins { background: var(--good-fill); }
.changed .del::before { content: "−"; }
.changed .ins::before { content: "+"; }
del, ins, mark { border-radius: 2px; color: inherit; font-weight: 700; text-decoration: none; }
del { background: var(--bad-mark); }
ins { background: var(--good-mark); }
.gap td { background: var(--panel); color: var(--muted); }

.frame { --fill: var(--bad-fill); --mark: var(--bad-mark); margin-top: 8px; border: 1px solid var(--line); }
.frame.write { --fill: var(--warn-fill); --mark: var(--warn-mark); }
.frame figcaption { padding: 5px 12px; background: var(--panel); font: var(--mono); }
.frame div { display: grid; grid-template-columns: 64px minmax(0, 1fr); gap: 14px; }
.frame span { color: var(--muted); font: var(--mono); text-align: right; user-select: none; }
.frame .here { background: var(--fill); }
.frame .here span::before { content: "> "; }
mark { background: var(--mark); }

@media (max-width: 640px) {
  .operation, .operation dl { grid-template-columns: minmax(0, 1fr); gap: 4px; }
  th, td { padding-inline: 6px; }
}
`,
};
