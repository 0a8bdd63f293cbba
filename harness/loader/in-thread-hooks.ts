const SINCE = ['22.22.3', '24.11.1', '25.1.0'];
const version = process.versions.node;
const line = SINCE.find((since) => Number.parseInt(since) === Number.parseInt(version));

/** Whether tsx uses `module.registerHooks` here, and not a loader thread. Hooks that go with it must be of its kind. */
export const IN_THREAD_HOOKS = version.localeCompare(line ?? '26', 'en', { numeric: true }) >= 0;
