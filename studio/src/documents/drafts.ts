import type { ModelFile } from "../server/types";

/** Unsaved text, with the file that it was made from. */
export interface Draft { file: ModelFile; text: string }

/** Which files a browser tab has open. */
export interface Desk { paths: string[]; active: string | null; className: string | null }

/** Starts the key of each draft. A release that stores drafts in another form must still read these. */
const format = "draft 1";

/** Keeps unsaved work in the browser. Each file has an entry of its own, so that two tabs on one folder lose nothing of each other's. */
export class Drafts {
  constructor(private readonly folder: string) {}

  all(): Draft[] {
    return Object.keys(localStorage).filter(key => key.startsWith(this.keyOf(""))).map(key => JSON.parse(localStorage.getItem(key) ?? "") as Draft);
  }

  /** @throws If the browser has no more room. */
  keep(draft: Draft): void { localStorage.setItem(this.keyOf(draft.file.path), JSON.stringify(draft)); }

  drop(path: string): void { localStorage.removeItem(this.keyOf(path)); }

  get desk(): Desk { return JSON.parse(sessionStorage.getItem(this.folder) ?? "null") as Desk | null ?? { paths: [], active: null, className: null }; }

  set desk(desk: Desk) { sessionStorage.setItem(this.folder, JSON.stringify(desk)); }

  private keyOf(path: string): string { return `${format}\n${this.folder}\n${path}`; }
}
