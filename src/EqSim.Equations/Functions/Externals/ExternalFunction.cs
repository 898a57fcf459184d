namespace EqSim.Equations.Externals;

/// <summary>The implementation of an external function. One that returns nothing gives zero.</summary>
public delegate double ExternalCode(ExternalArguments call);

/// <summary>What an external-clause calls.</summary>
public sealed class ExternalFunction
{
    internal ExternalFunction(ExternalCode code) => Code = code;

    internal ExternalFunction(Diagnostic refusal)
        : this(_ => throw new EqSimException(refusal)) => Refusal = refusal;

    /// <summary>A C# expression that can be called like an <see cref="ExternalCode"/>. Naming the method lets a native build drop all others.</summary>
    public string CSharpName => $"global::{Code.Method.DeclaringType!.FullName}.{Code.Method.Name}";

    internal ExternalCode Code { get; }

    /// <summary>Why it cannot be called; null if it can.</summary>
    internal Diagnostic? Refusal { get; }

    internal bool IsBuiltIn => Refusal is null;
}
