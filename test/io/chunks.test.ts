import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { readFile } from "../../src/io/read.js";
import { digestOf } from "../../src/scheme/digest.js";
import { workspace } from "../shell.js";
import { babble } from "../texts.js";

test.each([1, 7, 100, 101])("a file is read and hashed whole in chunks of %i bytes", (chunk) => {
  const content = Buffer.from(babble(100, 1));
  const { path } = workspace({ file: content, empty: "" });
  expect(readFile(path("file"), 100, chunk)).toEqual(content);
  expect(readFile(path("empty"), 100, chunk)).toHaveLength(0);
  const pieces = [content.subarray(0, 30), content.subarray(30, 30), content.subarray(30)];
  expect(digestOf(pieces, chunk)).toEqual(createHash("sha256").update(content).digest());
});
