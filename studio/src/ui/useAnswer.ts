import { useEffect, useState } from "preact/hooks";
import { complain } from "./overlays";

/** The answer to the latest question, which is asked again when an input changes. The one before stays until then. */
export function useAnswer<Answer>(ask: () => Promise<Answer>, inputs: unknown[], delay = 0): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>();
  useEffect(() => {
    let isWanted = true;
    const timer = setTimeout(() => { ask().then(given => { if (isWanted) { setAnswer(given); } }, complain); }, delay);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, inputs);
  return answer;
}
