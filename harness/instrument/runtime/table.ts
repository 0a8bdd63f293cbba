// What the transform tells the runtime. They may be in different threads or processes, so it travels inside the code.

/** A position in the original source. */
export interface Origin {
  /** An index into `FileTable.sources`. */
  source: number;
  line: number;
  column: number;
}

/** A place where a probe stands. */
export interface Place extends Origin {
  code: string;
  function?: string;
  /** The name of the site, if a fault may be injected here. */
  site?: string;
  /** It may turn out to be a site, so it is listed for as long as nothing has reached it. */
  candidate?: true;
  /** Under a `nothrow` comment. */
  exempt?: true;
  /** Of a call: what is called, for the error when that is no function. */
  callee?: string;
  /** Of a call: every argument is a literal, or JSON that was just made, so no bad data can come in. */
  constant?: true;
  /** Of a call: its first argument is an array or an object that is spelled out there. */
  buildsArgument?: true;
  /** Of a call: the arguments that are parameters of the caller, handed on. */
  forwards?: number[];
  /** Of a write: the field or variable, unless it is computed. */
  key?: string;
}

export interface FileTable {
  /** The absolute path of the file that was loaded. */
  path: string;
  /** The probe `${id}:${index}` stands at `places[index]`. */
  id: string;
  everyCall: boolean;
  sources: { path: string; exemptions: number }[];
  places: Place[];
  notes: string[];
}
