using EqSim.Cli;
using EqSim.Runtime.CommandLine;

LargePages.Request();
return Tool.Run(args, Terminal.OfProcess());
