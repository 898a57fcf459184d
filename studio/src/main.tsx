import { render } from "preact";

render(<h1>EqSim Studio</h1>, document.body);
