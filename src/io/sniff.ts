export const SNIFFED_BYTES = 4096;
export const OUR_COMPRESSION = "bimacro's .bmz";
export const NUMPY = "NumPy .npy";

/** A compression, an archive, an encoding or a sequence format around the text that a user will have meant. */
interface Wrapping {
  name: string;
  /** What to do to get at that text. */
  advice: string;
  /** The command that unpacks a compression or an archive. */
  unpacker?: string;
  /** Matches the first bytes, read as Latin-1. */
  start: RegExp;
}

function packed(name: string, command: string, magic: string): Wrapping {
  return {
    name,
    advice: `for what it holds, pipe ${command} into the input -`,
    unpacker: command,
    start: new RegExp(`^(${magic})`, "s"),
  };
}

const WRAPPINGS: Wrapping[] = [
  {
    ...packed("gzip", "gzip -dc", "\x1f\x8b\x08"),
    advice: "for what it holds, pipe gzip -dc into the input -, or give --fasta if it holds FASTA",
  },
  packed("xz", "xz -dc", "\xfd7zXZ\0"),
  packed("zstd", "zstd -dc", "\\(\xb5/\xfd|[P-_]\\*M\x18"),
  packed("bzip2", "bzip2 -dc", "BZh[1-9](1AY&SY|\x17rE8P\x90)"),
  packed("lz4", "lz4 -dc", '\x04"M\x18'),
  packed("lzip", "lzip -dc", "LZIP[\0\x01]"),
  packed("compress's .Z", "gzip -dc", "\x1f\x9d[\x89-\x90]"),
  packed(OUR_COMPRESSION, "bimacro decompress -c", "\x89BMZ"),
  packed("zip", "unzip -p", "PK\x03\x04"),
  packed("7z", "7z e -so", "7z\xbc\xaf'\x1c"),
  packed("tar", "tar -xOf", ".{257}ustar(\0|  \0)"),
  {
    name: NUMPY,
    advice: `for its numbers alone, write them with numpy.load(FILE).astype("<u4").tofile(OUT), and give --unit u32`,
    start: /^\x93NUMPY/,
  },
  {
    name: "UTF-16",
    advice: "for its characters as UTF-8, pipe iconv -f UTF-16 -t UTF-8 into the input -",
    // biome-ignore lint/suspicious/noControlCharactersInRegex: without a byte-order mark, the zero beside each letter gives it away
    start: /^(\xff\xfe|\xfe\xff|([\t\n\r -~]\x00){8}|(\x00[\t\n\r -~]){8})/,
  },
  {
    name: "FASTA",
    advice: "for its sequences alone, give --fasta",
    // A header, then a line of sequence: quoted mail and Markdown, which also start with >, have spaces there.
    start: /^(\xef\xbb\xbf)?\s*(;[^\r\n]*[\r\n]+)*>[^\r\n]*[\r\n]+[A-Za-z*.-]{4,}[ \t]*([\r\n]|$)/,
  },
  {
    name: "FASTQ",
    advice: "for its sequences alone, pipe seqtk seq -A into the input -, with --fasta",
    start: /^(\xef\xbb\xbf)?@[^\r\n]*[\r\n]+(([A-Za-z*.-]+[\r\n]+)+\+|[A-Za-z*.-]{1000,}$)/,
  },
];

/** Guesses from its first bytes whether a file wraps its text in something. */
export function sniff(bytes: Uint8Array): Wrapping | undefined {
  const first = Buffer.from(bytes.subarray(0, SNIFFED_BYTES)).toString("latin1");
  return WRAPPINGS.find(({ start }) => start.test(first));
}

/** The warning about a file that is not unwrapped. */
export function takenAsItIs(file: string, { name, advice }: Wrapping): string {
  return `${file} starts like ${name}, and is taken byte for byte as it is; ${advice}`;
}
