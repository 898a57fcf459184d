using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;

namespace EqSim.Tests;

/// <summary>
/// Loads the generator as the compiler does: apart, and with the netstandard2.0 builds of its dependencies.
/// </summary>
internal sealed class GeneratorLoader : AssemblyLoadContext
{
    private static readonly string Folder = Path.Combine(
        AppContext.BaseDirectory,
        "../../EqSim.Generator",
        new DirectoryInfo(AppContext.BaseDirectory).Name
    );
    private static readonly Assembly Generator = new GeneratorLoader().LoadFromAssemblyName(
        new AssemblyName("EqSim.Generator")
    );

    public static IIncrementalGenerator Create() =>
        (IIncrementalGenerator)Generator.CreateInstance("EqSim.Generator.ModelGenerator");

    protected override Assembly Load(AssemblyName assemblyName) =>
        assemblyName.Name.Split('.')[0] is "EqSim" or "Antlr4"
            ? LoadFromAssemblyPath(Path.GetFullPath(Path.Combine(Folder, assemblyName.Name + ".dll")))
            : null;
}
