export type Wrapping = "gzip" | "xz" | "FASTA" | "UTF-16";

const SNIFFED_BYTES = 4096;

/** A header, then a line of sequence: quoted mail and Markdown, which also start with >, have spaces there. */
const FASTA = /^(\xef\xbb\xbf)?\s*(;[^\r\n]*[\r\n]+)*>[^\r\n]*[\r\n]+[A-Za-z*.-]{4,}[ \t]*([\r\n]|$)/;
/** A byte-order mark, or ASCII with a zero beside each letter. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: the zero bytes are what gives UTF-16 away
const UTF16 = /^(\xff\xfe|\xfe\xff|([\t\n\r -~]\x00){8}|(\x00[\t\n\r -~]){8})/;

/** Guesses from its first bytes whether a file wraps its text in a compression, an encoding or FASTA. */
export function sniff(bytes: Uint8Array): Wrapping | undefined {
  const start = Buffer.from(bytes.subarray(0, SNIFFED_BYTES)).toString("latin1");
  if (start.startsWith("\x1f\x8b\x08")) return "gzip";
  if (start.startsWith("\xfd7zXZ\x00")) return "xz";
  if (UTF16.test(start)) return "UTF-16";
  return FASTA.test(start) ? "FASTA" : undefined;
}
