using System.Globalization;
using EqSim.Runtime.CommandLine;
using EqSim.Studio.Server;

// The tool starts this program, and has checked the words.
var terminal = Terminal.OfProcess();
return terminal.Run(() => args switch
{
    ["serve", var port, var opensBrowser, var folder, .. var libraries] =>
        StudioServer.Serve(port == "" ? null : int.Parse(port, CultureInfo.InvariantCulture), bool.Parse(opensBrowser), terminal),
    _ => throw Arguments.Bad("this program is not started by hand", "run: eqsim studio"),
});
