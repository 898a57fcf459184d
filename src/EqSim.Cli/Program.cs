using EqSim.Cli;
using EqSim.Runtime.CommandLine;

return Tool.Run(args, Terminal.OfProcess());
