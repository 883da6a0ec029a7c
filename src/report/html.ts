import { printable } from "../support/wording.js";

/** Markup that is safe as it is. Whatever else goes into a template is escaped. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

type Part = Html | string | number | undefined | Part[];

function render(part: Part): string {
  if (part instanceof Html) return part.markup;
  if (Array.isArray(part)) return part.map(render).join("");
  return printable(String(part ?? "")).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template tag that escapes every part that is not `Html` already. */
export function html(strings: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(strings.reduce((markup, string, at) => markup + render(parts[at - 1]) + string));
}

/** The first `textColumns` columns are words, and the others numbers. */
export function table(header: string[], rows: string[][], textColumns = 1): Html {
  const kind = (column: number): string => (column < textColumns ? "word" : "number");
  return html`<div class="wide"><table><thead><tr>${header.map((cell, at) => html`<th class="${kind(at)}">${cell}</th>`)}</tr></thead>
<tbody>${rows.map((row) => html`<tr>${row.map((cell, at) => html`<td class="${kind(at)}">${cell}</td>`)}</tr>`)}</tbody></table></div>`;
}

export function section(title: string, note: string, ...body: Part[]): Html {
  return html`<section><h2>${title}</h2><p class="note">${note}</p>${body}</section>\n`;
}

export function facts(entries: [string, string][]): Html {
  return html`<dl>${entries.map(([term, value]) => html`<div><dt>${term}</dt><dd>${value}</dd></div>`)}</dl>`;
}

export function legend(entries: [label: string, colour: string][]): Html {
  return html`<p class="legend">${entries.map(([label, colour]) => html`<span><i style="background:${colour}"></i>${label}</span>`)}</p>`;
}

const STYLE = new Html(`
:root { color-scheme: light dark; --paper: #fff; --ink: #1c2128; --faint: #59636e; --line: #d1d9e0; }
@media (prefers-color-scheme: dark) { :root { --paper: #14171c; --ink: #e6edf3; --faint: #9ba7b4; --line: #343b45; } }
body { background: var(--paper); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; max-width: 880px; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; margin-bottom: 0.2rem; } h2 { font-size: 1.1rem; margin: 2.2rem 0 0; } h1, h2, td:first-child, .legend { overflow-wrap: anywhere; }
.note, dt, th { color: var(--faint); } .note { margin: 0.2rem 0 0.6rem; }
dl { display: flex; flex-wrap: wrap; gap: 0.6rem 2.2rem; } dt { font-size: 0.85rem; } dd { margin: 0; font-size: 1.25rem; }
.wide { overflow-x: auto; } table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.7rem; border-bottom: 1px solid var(--line); font-weight: normal; }
.word { text-align: left; } .number { text-align: right; white-space: nowrap; }
.legend { margin: 0.2rem 0; font-size: 0.85rem; } .legend span { margin-right: 1.1rem; display: inline-block; }
.legend i { display: inline-block; width: 0.9em; height: 0.9em; margin-right: 0.35em; border-radius: 2px; vertical-align: -0.1em; }
`);

/** A whole page. It has no script, and its policy lets it load nothing. */
export function page(title: string, subtitle: string, body: Part): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head>
<body><h1>${title}</h1><p class="note">${subtitle}</p>
${body}</body></html>
`.markup;
}
