#!/usr/bin/env node
// Tests the package in the current folder. Arguments go to vitest.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from './workspace.mjs';

const vitest = join(root, 'node_modules/vitest/vitest.mjs');
const config = ['--root', process.cwd(), '--config', join(root, 'tooling/config/vitest.mjs')];
const { status } = spawnSync(process.execPath, [vitest, 'run', ...config, ...process.argv.slice(2)], {
  stdio: 'inherit',
});
process.exit(status ?? 1);
