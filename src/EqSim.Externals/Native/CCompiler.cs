using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
#if NET
using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
#endif

namespace EqSim.Externals;

/// <summary>Builds and loads C functions with the system's compiler: the one that CC names, or cc.</summary>
internal static class CCompiler
{
    /// <summary>
    /// Calls a function on a pointer to each argument and to the result, and gives the log of the call.
    /// </summary>
    public delegate IntPtr EntryPoint(IntPtr[] slots);

#if NET
    private const int LongestReport = 12;

    // Equal sources are built once. Within a run they share their static variables, whichever executor calls them.
    private static readonly ConcurrentDictionary<string, Lazy<BuiltLibrary>> Loaded = new();
    private static readonly Lock Gate = new();
    private static (string Folder, Task<Outcome> Utilities)? prepared;

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate IntPtr Wrapper(IntPtr[] slots, Opening? opening);

    /// <summary>Is called before the C code opens a file.</summary>
    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate void Opening(IntPtr path, int changes);

    public static EntryPoint Load(NativeFunction function, FunctionContext run, string place)
    {
        using var timing = run.Compiling.Time();
        try
        {
            return Load(function, [.. function.Group.DistinctBy(member => member.Key)], run, place);
        }
        catch (EqSimException failure)
            when (failure.Error.Code == FunctionCodes.BadExternalCode && function.Group.Count > 1)
        {
            // The functions' texts may clash, or the fault may lie in one that is never called.
            return Load(function, [function], run, place);
        }
    }

    private static EntryPoint Load(
        NativeFunction function,
        List<NativeFunction> group,
        FunctionContext run,
        string place
    )
    {
        string source =
            "#include \"ModelicaUtilities.h\"\n"
            + string.Concat(
                group
                    .SelectMany(member => member.Includes)
                    .Distinct()
                    .Select(text => $"#line 1 \"Include annotation\"\n{text}\n")
            )
            + string.Concat(
                group.Select(
                    (member, index) => Regex.Replace(member.Source, @"\beqsim_(?=body|call|record)", Prefix(index))
                )
            );
        string[] options =
        [
            .. group.DistinctBy(member => string.Join('\n', member.Options)).SelectMany(member => member.Options),
        ];
        string key = string.Join('\n', [source, .. options]);
        string entry = Prefix(group.FindIndex(member => member.Key == function.Key)) + "call";
        try
        {
            BuiltLibrary library = Loaded.GetOrAdd(key, _ => new(() => Build(function, source, options, place))).Value;
            if (run.Files is not null)
            {
                library.Inputs.Report(run.Files);
            }

            return Bind(NativeLibrary.GetExport(library.For(run), entry), run.Files);
        }
        catch (Win32Exception)
        {
            throw Place.Error(
                place,
                FunctionCodes.UnsupportedExternal,
                $"The external function {function.Symbol} needs a C compiler, and none was found.",
                "Install gcc or clang, or name one in CC."
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or DllNotFoundException)
        {
            throw Place.Error(
                place,
                FunctionCodes.BadExternalCode,
                $"The external function {function.Symbol} cannot be loaded: {error.Message}"
            );
        }

        static string Prefix(int index) => FormattableString.Invariant($"eqsim{index}_");
    }

    private static EntryPoint Bind(IntPtr address, IFileWatch? files)
    {
        var call = Marshal.GetDelegateForFunctionPointer<Wrapper>(address);
        Opening? opening = files is null
            ? null
            : (path, changes) => files.NoteAccess(Marshal.PtrToStringUTF8(path) ?? "", changes != 0);
        return slots => call(slots, opening);
    }

    private static BuiltLibrary Build(NativeFunction function, string source, string[] options, string place)
    {
        var (home, utilities) = Prepare();
        string name = Path.Combine(home, Guid.NewGuid().ToString("N"));
        File.WriteAllText(name + ".c", source);
        Outcome compiled = Compile(
            name,
            [.. BuildInputs.CompilerOptions(name), .. options.Where(IsForHeaders), "-I" + home]
        );
        Require(utilities.GetAwaiter().GetResult(), function, place);
        Require(compiled, function, place);
        string[] libraries =
        [
            .. options.Where(option => !IsForHeaders(option)),
            Path.Combine(home, "ModelicaUtilities.so"),
        ];
        return Link(name, libraries, function, place);
    }

    /// <summary>
    /// A private folder for this process, and the build of the utility functions in it, which may be under way.
    /// </summary>
    private static (string Folder, Task<Outcome> Utilities) Prepare()
    {
        lock (Gate)
        {
            if (
                prepared
                is not { Utilities: { IsCompleted: false } or { IsCompletedSuccessfully: true, Result.IsDone: true } }
            )
            {
                DirectoryInfo created = Directory.CreateTempSubdirectory("eqsim-c-");
                AppDomain.CurrentDomain.ProcessExit += (_, _) => Remove(created);
                foreach (string name in (string[])["ModelicaUtilities.h", "ModelicaUtilities.c"])
                {
                    using Stream resource = typeof(CCompiler).Assembly.GetManifestResourceStream(name)!;
                    using Stream file = File.Create(Path.Combine(created.FullName, name));
                    resource.CopyTo(file);
                }

                string utilities = Path.Combine(created.FullName, "ModelicaUtilities");
                string[] words = ["-shared", "-fPIC", "-std=gnu11", "-o", utilities + ".so", utilities + ".c"];
                prepared = (created.FullName, Task.Run(() => Run(words)));
            }

            return prepared.Value;
        }
    }

    private static void Remove(DirectoryInfo created)
    {
        try
        {
            created.Delete(recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Some systems keep a loaded library's file; it is in the temporary folder.
        }
    }

    private static bool IsForHeaders(string option) => option.StartsWith("-I", StringComparison.Ordinal);

    /// <summary>
    /// Other tools have the usual headers included already, and code relies on that. Other code gives their names, such
    /// as y1, a meaning of its own, which the compiler's built-in functions must not replace either.
    /// </summary>
    private static Outcome Compile(string name, string[] options)
    {
        string[] words =
        [
            "-c",
            "-fPIC",
            "-O2",
            "-ffp-contract=off",
            "-fno-builtin",
            "-Werror=implicit-function-declaration",
            "-o",
            name + ".o",
            name + ".c",
            .. options,
        ];
        Outcome withHeaders = Run([.. words, "-include", "math.h", "-include", "stdlib.h", "-include", "string.h"]);
        return !withHeaders.IsDone && Run(words) is { IsDone: true } without ? without : withHeaders;
    }

    private static BuiltLibrary Link(string name, string[] libraries, NativeFunction function, string place)
    {
        // A library may be there only for another's sake, before or after it in the list.
        string[] listed = OperatingSystem.IsLinux()
            ? ["-Wl,--no-undefined,--no-as-needed,--start-group", .. libraries, "-Wl,--end-group"]
            : libraries;
        string[] inputs = ["-o", name + ".so", name + ".o", .. BuildInputs.LinkerOptions, .. listed, "-lm"];
        string[] ownNamesFirst = OperatingSystem.IsLinux() ? ["-Wl,-Bsymbolic"] : [];
        Outcome shared = Run(["-shared", .. ownNamesFirst, .. inputs]);
        Outcome linked = shared;
        bool Link(IEnumerable<string> words)
        {
            linked = Run([.. words, .. inputs]);
            return linked.IsDone;
        }

        IntPtr? library = shared.IsDone
            ? CLoader.Load(name + ".so")
            : CLoader.TryLoadAtFixedAddress(name + ".so", Link);
        return library is { } loaded
            ? new BuiltLibrary(shared.IsDone ? name + ".so" : null, loaded, new BuildInputs(name, linked.Output))
            : throw Failure(shared, function, place);
    }

    private static Outcome Run(string[] words)
    {
        string[] command = Command();
        var start = new ProcessStartInfo(command[0], [.. command.Skip(1), .. words])
        {
            RedirectStandardError = true,
            RedirectStandardOutput = true,
        };
        using Process compiler = Process.Start(start)!;
        Task<string> output = compiler.StandardOutput.ReadToEndAsync();
        string report = compiler.StandardError.ReadToEnd();
        compiler.WaitForExit();
        return new Outcome(compiler.ExitCode == 0, output.Result, report);
    }

    /// <summary>CC is a program's path, or a command whose words may be quoted.</summary>
    private static string[] Command()
    {
        string chosen = Environment.GetEnvironmentVariable("CC") ?? "";
        return string.IsNullOrWhiteSpace(chosen) ? ["cc"]
            : File.Exists(chosen) ? [chosen]
            :
            [
                .. Regex
                    .Matches(chosen, """("[^"]*"|'[^']*'|\S)+""")
                    .Select(word => Regex.Replace(word.Value, """(["'])(.*?)\1""", "$2")),
            ];
    }

    private static void Require(Outcome outcome, NativeFunction function, string place)
    {
        if (!outcome.IsDone)
        {
            throw Failure(outcome, function, place);
        }
    }

    private static EqSimException Failure(Outcome outcome, NativeFunction function, string place)
    {
        const string Hint =
            "Check the function's name, and its Include, IncludeDirectory, Library and LibraryDirectory annotations.";
        string[] lines = outcome.Report.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return new EqSimException(
            new Diagnostic(
                FunctionCodes.BadExternalCode,
                $"The external function {function.Symbol} cannot be built.",
                Place.Locate(place),
                Hint
            )
            {
                Notes = [.. lines.Take(LongestReport).Select(line => new DiagnosticNote(line))],
            }
        );
    }

    /// <summary>Of one run of the compiler.</summary>
    private sealed record Outcome(bool IsDone, string Output, string Report);
#else
    public static EntryPoint Load(NativeFunction function, FunctionContext run, string place) =>
        throw Place.Error(
            place,
            FunctionCodes.UnsupportedExternal,
            $"The external function {function.Symbol} cannot run while a project is built."
        );
#endif
}
