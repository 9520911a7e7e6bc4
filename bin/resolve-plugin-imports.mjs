// Module hooks for plugins, which may lie in a repository that has no package.json and no node_modules.

/** "shellshift" is the copy that is running, whichever is installed beside the plugin. */
export async function resolve(specifier, context, next) {
  if (/^shellshift(\/|$)/.test(specifier))
    return next(specifier, { ...context, parentURL: import.meta.url.replace(/bin\/[^/]*$/, "dist/") });
  const resolved = await next(specifier, context);
  const isPlugin = context.parentURL?.endsWith("/import-plugin.js") && resolved.url.endsWith(".js");
  return isPlugin ? { ...resolved, format: "module" } : resolved;
}
