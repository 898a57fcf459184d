using EqSim.Cli;
using EqSim.CommandLine;

LargePages.Request();
return Tool.Run(args, Terminal.OfProcess());
