import { BrqError } from '@brq/core';

const startsWith = (bytes: Uint8Array, ...mark: number[]): boolean => mark.every((b, i) => bytes[i] === b);

function utf16Label(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  // Without a mark, the high bytes of digits and separators give it away.
  const head = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  head.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (zeros[1] > head.length / 4) return 'utf-16le';
  return zeros[0] > head.length / 4 ? 'utf-16be' : undefined;
}

function decodeBytes(bytes: Uint8Array): string {
  if (startsWith(bytes, 0x50, 0x4b, 3, 4) || startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) {
    throw new BrqError('INVALID_TABLE', 'this is a workbook or a zip archive, not text; save it as CSV');
  }
  if (startsWith(bytes, 0x1f, 0x8b)) {
    throw new BrqError('INVALID_TABLE', 'this file is compressed; unpack it with gunzip');
  }
  const label = utf16Label(bytes);
  if (label) return new TextDecoder(label).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Unless it streams, Node 20 decodes this as Latin-1, and loses the euro sign and curly quotes.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

/** The text of a file, with "\n" for every line end, and without marks of its start and end. */
export function decode(input: Uint8Array | string): string {
  let text = typeof input === 'string' ? input : decodeBytes(input);
  if (text.includes('\0')) {
    throw new BrqError('INVALID_TABLE', 'this is binary data, or text in UTF-32; save it as CSV in UTF-8');
  }
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  return text.replace(/^(?:\ufeff|ï»¿)+/, '').replace(/\r\r\n|\r\n?|[\u2028\u2029]/g, '\n');
}
