// Compares each public entry point's built types with its report in packages/*/api, so that a break
// shows in the diff, and refuses a name that has no doc comment. Usage: npm run check:api -- [--update]
import { mkdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { publicEntryPoints, root, workspaceFolders } from '../config/workspace.mjs';

const update = process.argv.includes('--update');

for (const folder of workspaceFolders('packages')) {
  mkdirSync(join(folder, 'api'), { recursive: true });
  for (const entry of publicEntryPoints(folder)) {
    const name = entry.includes('/') ? basename(entry) : 'index';
    const types = join(folder, `dist/${name}.d.ts`);
    const compilerOptions = {
      strict: true,
      skipLibCheck: true,
      target: 'es2022',
      module: 'node16',
      types: [],
    };
    /** @type {{ default: { logLevel: import('@microsoft/api-extractor').ExtractorLogLevel } }} */
    const silent = { default: { logLevel: /** @type {never} */ ('none') } };
    const config = ExtractorConfig.prepare({
      configObjectFullPath: undefined,
      packageJsonFullPath: join(folder, 'package.json'),
      configObject: {
        projectFolder: folder,
        mainEntryPointFilePath: types,
        newlineKind: 'lf',
        compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
        apiReport: {
          enabled: true,
          reportFileName: name,
          reportFolder: join(folder, 'api'),
          reportTempFolder: join(root, 'node_modules/.cache/api', basename(folder)),
          includeForgottenExports: true,
        },
        messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
      },
    });
    const { apiReportChanged } = Extractor.invoke(config, {
      localBuild: update,
      messageCallback: (message) => void (message.handled = true),
    });
    const report = readFileSync(join(folder, `api/${name}.api.md`), 'utf8');
    for (const [, declaration] of report.matchAll(/\(undocumented\)\n\s*(.*)/g)) {
      console.error(`@brq/${entry} needs a doc comment on: ${declaration}`);
      process.exitCode = 1;
    }
    if (!apiReportChanged || update) continue;
    console.error(
      `The public API of @brq/${entry} changed. If that is meant, run: npm run check:api -- --update`,
    );
    process.exitCode = 1;
  }
}
