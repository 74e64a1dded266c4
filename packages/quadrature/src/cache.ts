/** 16 MB of doubles. */
const CAPACITY = 2 ** 21;

const entries = /* @__PURE__ */ new Map<string, { value: unknown; size: number }>();
let held = 0;

/** Remembers a value of about `size` doubles, forgetting the oldest ones to make room. Never change it. */
export function cached<T>(key: string, size: number, compute: () => T): T {
  const known = entries.get(key);
  if (known) return known.value as T;
  const value = compute();
  if (size > CAPACITY) return value;
  // An entry has an overhead, which also bounds how many there are.
  entries.set(key, { value, size: size + 64 });
  held += size + 64;
  for (const [oldKey, old] of entries) {
    if (held <= CAPACITY) break;
    entries.delete(oldKey);
    held -= old.size;
  }
  return value;
}
