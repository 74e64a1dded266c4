/**
 * Imports a module by its URL. A CommonJS build turns `import()` into `require`, which takes neither URLs
 * nor ES modules, so there the call is hidden from the bundler.
 */
export function loadModule(url: string): Promise<Record<string, unknown>> {
  if (!import.meta.url.endsWith('.cjs')) return import(url);
  return new Function('url', 'return import(url)')(url);
}
