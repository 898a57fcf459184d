using EqSim.Equations;
using EqSim.Externals;

namespace EqSim.Functions.Linking;

/// <summary>What an external-clause calls.</summary>
public sealed class ExternalFunction
{
    internal ExternalFunction(ExternalCode code) => Code = code;

    internal ExternalFunction(NativeFunction native)
        : this(native.Call) => Native = native;

    internal ExternalFunction(ManagedFunction managed)
        : this(managed.Call) => Managed = managed;

    internal ExternalFunction(TableConstructor table)
        : this(table.Call) => Table = table;

    internal ExternalFunction(Diagnostic refusal)
        : this(_ => throw new EqSimException(refusal)) => Refusal = refusal;

    /// <summary>Set for C code that the model brings.</summary>
    public NativeFunction? Native { get; }

    /// <summary>Set for a C# method that the model names.</summary>
    public ManagedFunction? Managed { get; }

    /// <summary>Set for the constructor of a standard table.</summary>
    public TableConstructor? Table { get; }

    /// <summary>
    /// The static method of any other that is built in. Naming it in generated code lets a native build drop all
    /// others.
    /// </summary>
    public string CSharpName => $"global::{Code.Method.DeclaringType!.FullName}.{Code.Method.Name}";

    /// <summary>The name of the one of <see cref="CurveShortcuts"/> that stands for it, if there is one.</summary>
    internal string? ShortcutName =>
        Code == TableLibrary.CurveValue ? nameof(CurveShortcuts.TryValue)
        : Code == KnotPlaces.OnCurve ? nameof(CurveShortcuts.TryPlace)
        : null;

    internal ExternalCode Code { get; }

    /// <summary>Why it cannot be called; null if it can.</summary>
    internal Diagnostic? Refusal { get; }

    /// <summary>
    /// Whether its results may depend on earlier calls, or it may act on the world, for all that is known of it.
    /// </summary>
    internal bool MayKeepState
    {
        get => field || Native is not null || Managed is not null;
        init;
    }

    internal bool IsBuiltIn => Refusal is null && Native is null && Managed is null;
}
