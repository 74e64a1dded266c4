import { spawnSync } from 'node:child_process';
import { readManifest, root } from '../config/workspace.mjs';

/**
 * Runs a command, and ends this process if it fails. A `quiet` command shows its output only then.
 * @param {string} command
 * @param {string[]} args
 * @param {{ cwd?: string, quiet?: boolean }} [options]
 * @returns {string} The standard output of a quiet command.
 */
export function run(command, args, { cwd = root, quiet = false } = {}) {
  // On Windows npm and npx are batch files, which only a shell can start.
  const shell = process.platform === 'win32' && command !== process.execPath;
  const { status, stdout, stderr, error } = spawnSync(command, shell ? args.map((arg) => `"${arg}"`) : args, {
    cwd,
    shell,
    stdio: quiet ? ['ignore', 'pipe', 'pipe'] : 'inherit',
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: '1', npm_config_update_notifier: 'false' },
  });
  if (error) throw error;
  if (status !== 0) {
    if (quiet) process.stderr.write(stdout + stderr);
    process.exit(status ?? 1);
  }
  return stdout;
}

/**
 * Runs the pinned pnpm through npx, since a fresh machine has no pnpm and corepack is unreliable.
 * @type {(args: string[], options?: { cwd?: string, quiet?: boolean }) => string}
 */
export const pnpm = (args, options) =>
  run('npx', ['--yes', '--prefer-offline', String(readManifest(root).packageManager), ...args], options);
