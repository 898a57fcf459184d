using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using EqSim.CodeGen;
using EqSim.Execution;

namespace EqSim.Live;

/// <summary>
/// Loads a compiled model. It stays apart from the compiler, so that a cached model never loads Roslyn.
/// </summary>
[RequiresUnreferencedCode("The code that it loads may call anything in the runtime.")]
internal static class CodeLoader
{
    public static CompiledCode Load(byte[] assembly) =>
        Assembly
            .Load(assembly)
            .GetType(ModelCodeEmitter.DefaultClassName)!
            .GetMethod(ModelCodeEmitter.EntryPoint)!
            .CreateDelegate<Func<CompiledCode>>()();
}
