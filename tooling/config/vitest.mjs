import { join } from 'node:path';
import { root } from './workspace.mjs';

/** @type {import('vitest/config').ViteUserConfig} */
export default {
  resolve: {
    // Tests run on the sources, so an edit in a lower package needs no build.
    alias: [
      { find: /^@brq\/(?!config)(\w+)$/, replacement: join(root, 'packages/$1/src/index.ts') },
      { find: /^@brq\/(?!config)(\w+)\/(.+)$/, replacement: join(root, 'packages/$1/src/$2.ts') },
    ],
  },
  test: { include: ['test/**/*.test.ts'], testTimeout: 120_000, isolate: false },
};
