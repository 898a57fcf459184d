import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StringStream } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const words = (text: string) => new Set(text.split(/\s+/));

const keywords = words(`algorithm and annotation block break class connect connector constant constrainedby der discrete each else elseif elsewhen
  encapsulated end enumeration equation expandable extends external final flow for function if import impure in initial inner input loop model not
  operator or outer output package parameter partial protected public pure record redeclare replaceable return stream then type when while within
  dynamic create remove message send`);
const types = words("Real Integer Boolean String Clock StateSelect");

interface State {
  /** What ends the comment or the string that goes on from the line before. */
  closer: "" | "*/" | '"';
  /** The parentheses that are open in an annotation; -1 outside one. */
  annotationDepth: number;
}

function token(stream: StringStream, state: State): string | null {
  if (state.closer === "") {
    state.closer = stream.match("/*") ? "*/" : stream.match('"') ? '"' : "";
  }

  if (state.closer !== "") {
    const isComment = state.closer === "*/";
    if (stream.match(isComment ? /^.*?\*\// : /^(?:\\.|[^"\\])*"/)) {
      state.closer = "";
    } else {
      stream.skipToEnd();
    }

    return isComment ? "comment" : "string";
  }

  if (stream.match(/^\/\/.*/)) {
    return "comment";
  }

  const isNumber = Boolean(stream.match(/^\d+\.?\d*(?:[eE][-+]?\d+)?/));
  if (!isNumber && !stream.match(/^(?:\w+|'(?:\\.|[^'\\])*')/)) {
    stream.next();
  }

  const word = stream.current();
  if (word === "annotation" || state.annotationDepth >= 0) {
    const depth = Math.max(0, state.annotationDepth) + (word === "(" ? 1 : word === ")" ? -1 : 0);
    state.annotationDepth = depth <= 0 && (word === ")" || word === ";") ? -1 : depth;
    return "meta";
  }

  return isNumber || word === "true" || word === "false" ? "number" : keywords.has(word) ? "keyword" : types.has(word) ? "typeName" : null;
}

/** Highlighting, in which annotations recede. */
export const modelica = [
  StreamLanguage.define<State>({ startState: () => ({ closer: "", annotationDepth: -1 }), token, languageData: { commentTokens: { line: "//" } } }),
  syntaxHighlighting(HighlightStyle.define([
    { tag: tags.keyword, class: "token-keyword" },
    { tag: tags.typeName, class: "token-type" },
    { tag: tags.number, class: "token-number" },
    { tag: tags.string, class: "token-string" },
    { tag: [tags.comment, tags.meta], class: "token-faint" },
  ])),
];
