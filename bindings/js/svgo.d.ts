import type { EditResult, Options } from "./pare.js";

export interface PluginOptions extends Options {
  /** Gets each file's result, with its bound and the shapes that were skipped. */
  onResult?: (result: EditResult, path: string | undefined) => void;
}

/** The svgo plugin. Put it last, so that no other plugin rounds its numbers again. */
export default function pare(options?: PluginOptions): {
  name: string;
  fn: (root: any, params: any, info: { path?: string; multipassCount: number }) => null;
};
