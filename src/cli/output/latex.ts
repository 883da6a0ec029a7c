import { printable } from "../../support/wording.js";

/** The letters beyond ASCII that pdfLaTeX has in its typewriter font, without a package. */
const KNOWN_LETTERS = /[À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿČčĚěŇňŘřŠšŽžĆćŃńŚśŹźŒœ]/;

/** The Greek letters that TeX names: from α to ω, and the capitals that differ from Latin ones. */
const GREEK_LETTERS = "αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ";
const GREEK_NAMES =
  `alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau
  upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega`.split(/\s+/);

/** Any text in the typewriter font, for any TeX engine. A character that pdfLaTeX lacks is given by its code point. */
export function typewritten(text: string): string {
  // Both "!`" and "?`" are ligatures, and TeX takes several spaces for one.
  const special = /[#$%&\\^_{}~]|(?<=[!?])`|(?<= ) |[^ -~]/gu;
  return `\\texttt{${printable(text.normalize("NFC")).replace(special, spell)}}`;
}

/** In that font every ASCII character has its own code, so none has to be left for TeX to act on. */
function spell(character: string): string {
  const code = character.codePointAt(0) as number;
  if (character === " ") return "\\ ";
  if (character === "`") return "{}`";
  if (code < 0x80) return `\\symbol{${code}}`;
  if (character === "…") return "\\ldots{}";
  if (KNOWN_LETTERS.test(character)) return character;
  if (GREEK_LETTERS.includes(character)) return `$\\${GREEK_NAMES[GREEK_LETTERS.indexOf(character)]}$`;
  return `<U+${code.toString(16).toUpperCase().padStart(4, "0")}>`;
}
