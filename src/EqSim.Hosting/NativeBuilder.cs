using System.ComponentModel;
using System.Diagnostics;
using EqSim.CodeGen;
using EqSim.CommandLine;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Live;
using EqSim.Runtime.Output;

namespace EqSim.Hosting;

/// <summary>Makes a native executable of a model, by publishing a generated project with NativeAOT.</summary>
public static class NativeBuilder
{
    private static readonly string[] RuntimeAssemblies =
    [
        "EqSim.Snapshots",
        "EqSim.Symbolic",
        "EqSim.Equations",
        "EqSim.Execution",
        "EqSim.Externals",
        "EqSim.Numerics",
        "EqSim.Runtime",
        "EqSim.Output",
        "EqSim.Studies",
        "EqSim.CommandLine",
        "MathNet.Numerics",
        // Trimmed away unless the model's structure can change.
        "EqSim.Functions",
        "EqSim.Language",
        "EqSim.Causality",
        "EqSim.CodeGen",
        "EqSim.Compiler",
        "EqSim.Live",
        "Antlr4.Runtime.Standard",
    ];

    /// <param name="isPortable">
    /// Whether it must run on any processor of this architecture, rather than fastest on this one.
    /// </param>
    /// <exception cref="EqSimException">The tools are missing or fail, or the file cannot be written.</exception>
    public static void Build(
        ModelCompilation compilation,
        ModelSources sources,
        string path,
        bool isPortable,
        CancellationToken cancellation = default
    ) => Build(compilation, sources, path, isPortable ? null : "native", NativeProgram.Simulate, cancellation);

    /// <param name="instructionSet">
    /// As the NativeAOT compiler names it; null for the least of this architecture.
    /// </param>
    /// <param name="command">
    /// A public static method of the runtime. What only other commands need is trimmed away.
    /// </param>
    internal static void Build(
        ModelCompilation compilation,
        ModelSources sources,
        string path,
        string? instructionSet,
        NativeCommand command,
        CancellationToken cancellation
    )
    {
        string? linker = OperatingSystem.IsWindows() ? null : FindLinker();
        using var output = new OutputFile(path);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("eqsim-build-");
        try
        {
            string Within(string name) => Path.Combine(folder.FullName, name);
            bool isFixed = compilation.Planned.OrThrow().Plan.Structure is null;
            File.WriteAllText(Within("Code.cs"), compilation.EmitCode(ModelCodeEmitter.DefaultClassName));
            File.WriteAllBytes(
                Within("image"),
                isFixed ? compilation.WriteImage() : compilation.WriteSources(sources.Texts(), sources.LibraryPath)
            );
            string code = $"{ModelCodeEmitter.DefaultClassName}.{ModelCodeEmitter.EntryPoint}()";
            string program = isFixed
                ? code
                : $"(sources, isCompiled) => {typeof(Configurations).FullName}.{nameof(Configurations.ProgramOf)}(sources, isCompiled ? {code} : null)";
            File.WriteAllText(Within("model.csproj"), Project(linker, instructionSet));
            string entry = $"{command.Method.DeclaringType!.FullName}.{command.Method.Name}";
            File.WriteAllText(
                Within("Main.cs"),
                $"return {typeof(NativeProgram).FullName}.Run(args, typeof(Program).Assembly.GetManifestResourceStream(\"image\"), {program}, {entry});"
            );
            foreach (string name in RuntimeAssemblies)
            {
                // Copied, so that no path of the user's has to be written into the project.
                File.Copy(Path.Combine(AppContext.BaseDirectory, name + ".dll"), Within(name + ".dll"));
            }

            Publish(folder.FullName, ForeignCode.CallsCSharp(compilation.Planned.OrThrow().Functions), cancellation);
            output.Write(File.ReadAllBytes(Within(OperatingSystem.IsWindows() ? "out/model.exe" : "out/model")));
            output.Commit(asExecutable: true);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string FindLinker()
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return ((string[])["clang", "gcc"]).FirstOrDefault(name =>
            folders.Any(folder => File.Exists(Path.Combine(folder, name)))
        )
            ?? throw new EqSimException(
                ToolCodes.NoToolchain,
                "a native executable needs a linker, and neither clang nor gcc is on the path",
                hint: "install one (on Debian: apt install gcc), or use eqsim simulate, which needs none"
            );
    }

    private static string Project(string? linker, string? instructionSet) =>
        $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <UseCurrentRuntimeIdentifier>true</UseCurrentRuntimeIdentifier>
                <PublishAot>true</PublishAot>
                <OptimizationPreference>Speed</OptimizationPreference>
                {(instructionSet is null ? "" : $"<IlcInstructionSet>{instructionSet}</IlcInstructionSet>")}
                {(linker is null ? "" : $"<CppCompilerAndLinker>{linker}</CppCompilerAndLinker>")}
                <!-- Unpacking the runtime's data at each start would take longer than a short run. -->
                <IlcDehydrate>false</IlcDehydrate>
                <InvariantGlobalization>true</InvariantGlobalization>
                <ConcurrentGarbageCollection>false</ConcurrentGarbageCollection>
                <AllowUnsafeBlocks>true</AllowUnsafeBlocks>
                <DebugType>none</DebugType>
                <NativeDebugSymbols>false</NativeDebugSymbols>
                <StripSymbols>false</StripSymbols>
                <RunAnalyzers>false</RunAnalyzers>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup>
                <EmbeddedResource Include="image" LogicalName="image" />
                <Reference Include="{string.Join(';', RuntimeAssemblies.Select(name => name + ".dll"))}" />
                {(OperatingSystem.IsLinux() ? "<LinkerArg Include=\"-s\" />" : "")}
              </ItemGroup>
            </Project>
            """;

    private static void Publish(string folder, bool callsCSharp, CancellationToken cancellation)
    {
        string[] words =
        [
            "publish",
            "model.csproj",
            "-c",
            "Release",
            "-o",
            "out",
            "-v",
            "quiet",
            "--nologo",
            "--disable-build-servers",
            "-noAutoResponse",
            "-p:ImportDirectoryBuildProps=false",
            "-p:ImportDirectoryBuildTargets=false",
            "-p:ImportDirectoryPackagesProps=false",
        ];
        var start = new ProcessStartInfo(DotnetHost.Find(), words)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using Process publish = Process.Start(start)!;
            using CancellationTokenRegistration registration = cancellation.Register(() =>
                publish.Kill(entireProcessTree: true)
            );
            Task<string> errors = publish.StandardError.ReadToEndAsync(CancellationToken.None);
            string log = publish.StandardOutput.ReadToEnd() + errors.Result;
            publish.WaitForExit();
            if (publish.ExitCode != 0)
            {
                throw cancellation.IsCancellationRequested
                    ? new EqSimException(ToolCodes.Interrupted, "the build was interrupted")
                    : Failure(log, callsCSharp);
            }
        }
        catch (Win32Exception failure)
        {
            throw Failure(failure.Message, callsCSharp);
        }
    }

    private static EqSimException Failure(string log, bool callsCSharp)
    {
        Diagnostic error =
            !log.Contains("error CS", StringComparison.Ordinal)
                ? new(
                    ToolCodes.NoToolchain,
                    "the native build failed",
                    Hint: "it needs the .NET 10 SDK, a linker, and the first time a NuGet feed with the NativeAOT compiler"
                )
            : callsCSharp
                ? new(
                    FunctionCodes.BadExternalCode,
                    "the calls of the model's external C# methods do not compile",
                    Hint: "check their names and types; a native executable can call only .NET's own methods"
                )
            : new(FaultCodes.InvalidCode, "internal error: the generated C# does not compile", Hint: Bug.Hint);
        return new EqSimException(
            error with
            {
                Notes =
                [
                    .. log.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                        .TakeLast(10)
                        .Select(line => new DiagnosticNote(line.Trim())),
                ],
            }
        );
    }
}
