export { extensionFolder, type PromptOptions, promptLaunch } from "./launch.ts";
export { type ServeOptions, type SessionSettings, serve } from "./serve.ts";
