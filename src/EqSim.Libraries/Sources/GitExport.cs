using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>
/// Makes a zip of one commit of a repository. Nothing is checked out, so no hook, filter or submodule comes into play.
/// </summary>
internal sealed partial class GitExport(string url, Credentials credentials, FolderLock work, Errand errand)
{
    private const int LongestComplaint = 4000;

    // They are set where a hook of the user's own repository has started the tool.
    private static readonly string[] OfAnotherRepository =
    [
        "GIT_DIR",
        "GIT_WORK_TREE",
        "GIT_INDEX_FILE",
        "GIT_OBJECT_DIRECTORY",
        "GIT_COMMON_DIR",
        "GIT_NAMESPACE",
    ];

    private readonly string repository = work.NewPath();
    private readonly string label = Errand.Printable(url);

    /// <param name="revision">A tag, a branch or a commit; null for the default branch.</param>
    /// <exception cref="EqSimException">Git is missing, or fails.</exception>
    public (string Zip, string Commit) Export(string? revision)
    {
        if (url.StartsWith('-') || (revision is not null && !Revision().IsMatch(revision)))
        {
            throw new EqSimException(
                LibraryCodes.FetchFailed,
                url.StartsWith('-')
                    ? $"{label} is not the address of a repository"
                    : $"'{Errand.Printable(revision!)}' is not the name of a tag, a branch or a commit"
            );
        }

        Require(Run(["init", "--quiet", "--bare", "--template="]));

        // The files must be the same for everyone, whatever their settings.
        Directory.CreateDirectory(Path.Combine(repository, "info"));
        File.WriteAllText(Path.Combine(repository, "info", "attributes"), "* -filter -export-subst\n");
        string commit = Fetch(revision ?? "HEAD");
        string zip = work.NewPath();
        using FileStream file = File.Create(zip);
        string[] settings = ["-c", "core.autocrlf=false", "-c", "core.eol=lf", "-c", "core.attributesFile="];
        Require(Run([.. settings, "archive", "--format=zip", "-0", "--prefix=repository/", commit], file));
        if (revision is null && Path.Exists(Path.Combine(url, ".git")))
        {
            WarnOfUncommitted(commit);
        }

        return (zip, commit);
    }

    [GeneratedRegex(@"\A\w[\w./+-]*\z")]
    private static partial Regex Revision();

    private string Fetch(string revision)
    {
        string[] fetch = ["fetch", "--progress", "--no-tags", "--no-recurse-submodules"];
        string address = credentials.Restore(url);
        string name = "FETCH_HEAD";

        // An abbreviated commit cannot be asked for, and a plain web server cannot leave out the history.
        if (Run([.. fetch, "--depth=1", "--", address, revision]) is not null)
        {
            string[] all = revision == "HEAD" ? ["HEAD"] : ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"];
            Require(Run([.. fetch, "--", address, .. all]));
            name = revision == "HEAD" ? name : revision;
        }

        using var output = new MemoryStream();
        return Run(["rev-parse", "--verify", "--quiet", name + "^{commit}"], output) is null
            ? Encoding.ASCII.GetString(output.ToArray()).Trim()
            : throw new EqSimException(LibraryCodes.FetchFailed, $"{label} has no tag, branch or commit {revision}");
    }

    // The folder is compared from our own repository, so its settings and hooks stay out of play.
    private void WarnOfUncommitted(string commit)
    {
        string[] inFolder = ["-C", url, "--work-tree=.", "-c", "core.fileMode=false"];
        using var output = new MemoryStream();
        if (
            Run([.. inFolder, "read-tree", commit]) is null
            && Run([.. inFolder, "ls-files", "-z", "--modified", "--others", "--exclude-standard"], output) is null
            && Encoding.UTF8.GetString(output.ToArray()).Split('\0') is [{ Length: > 0 } first, ..]
        )
        {
            errand.Warn(
                LibraryCodes.LeftOut,
                $"{label} has changes that are not committed, as in {Errand.Printable(first)}. They were left out",
                "commit them and run this again, or use the folder where it is with -L"
            );
        }
    }

    private void Require(string? complaint)
    {
        if (complaint is not null)
        {
            throw new EqSimException(
                LibraryCodes.FetchFailed,
                $"git cannot get {label}: {Errand.Printable(Credentials.StripAll(complaint))}"
            );
        }
    }

    /// <returns>What git has complained of, or null if it has succeeded.</returns>
    private string? Run(string[] words, Stream? output = null)
    {
        using var reception = new Reception(label, errand);
        using Process git = Start(words, reception);
        try
        {
            Task<string> complaint = Listen(git.StandardError, reception);
            Stream written = git.StandardOutput.BaseStream;
            reception.Await(reception.Copy(written, output ?? Stream.Null, null, errand.MostArchiveBytes));
            reception.Await(complaint);
            reception.Await(git.WaitForExitAsync(reception.Token));

            // Ctrl-C reaches git too, and may end it first.
            errand.Cancellation.ThrowIfCancellationRequested();
            return git.ExitCode == 0 ? null : complaint.Result;
        }
        finally
        {
            git.Kill(entireProcessTree: true);
            git.WaitForExit();
        }
    }

    private Process Start(string[] words, Reception reception)
    {
        var start = new ProcessStartInfo("git", [$"--git-dir={repository}", "-c", "gc.auto=0", .. words])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(OfAnotherRepository, name => start.Environment.Remove(name));

        // Other transports start programs that the address names.
        start.Environment["GIT_ALLOW_PROTOCOL"] = "https:http:ssh:git:file";
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw reception.Failed("git is not installed", "install git, or add a zip of the library");
        }
    }

    private async Task<string> Listen(StreamReader messages, Reception reception)
    {
        string last = "";
        while (await messages.ReadLineAsync(reception.Token) is { } line)
        {
            reception.NoteLife();
            if (Percentage().Match(line) is { Success: true } match)
            {
                errand.Progress($"fetching {label}", int.Parse(match.Groups[1].ValueSpan, provider: null), 100);
            }
            else if (line.Length > 0 && last.Length < LongestComplaint)
            {
                last = $"{last} {line}".Trim();
            }
        }

        return last;
    }

    [GeneratedRegex(@" ([0-9]{1,3})% \(")]
    private static partial Regex Percentage();
}
