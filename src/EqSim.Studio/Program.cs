using System.Globalization;
using EqSim.CommandLine;
using EqSim.Language.Loading;
using EqSim.Studio.Files;
using EqSim.Studio.Server;
using EqSim.Studio.Workers;

// The tool starts this program, and has checked the words.
var terminal = Terminal.OfProcess();
return terminal.Run(() =>
    args switch
    {
        ["serve", var port, var opensBrowser, var folder, .. var libraries] => StudioServer.Serve(
            new Workspace(folder, LibraryPath.FromWords(libraries)),
            port == "" ? null : int.Parse(port, CultureInfo.InvariantCulture),
            bool.Parse(opensBrowser),
            terminal
        ),
        [FrameWorker.Word, var pipe, var folder, .. var libraries] => WorkerLoop.Serve(
            new Workspace(folder, LibraryPath.FromWords(libraries)),
            pipe
        ),
        _ => throw Arguments.Bad("this program is not started by hand", "run: eqsim studio"),
    }
);
