using EqSim.Externals;
using EqSim.Functions.Code;

namespace EqSim.CodeGen;

/// <summary>Writes the lambda through which generated code calls an external C# method without reflection.</summary>
internal static class DirectCall
{
    public static string Of(ManagedFunction function, ExternalStep call)
    {
        string signature = function.Signature;
        string name = string.Join(".", function.Method.Split('.').Select(part => "@" + part));
        int[] positions = [.. Enumerable.Range(0, call.Arguments.Length)];
        int[] written = [.. positions.Where(i => char.IsUpper(signature[i]) && call.Arguments[i].Rank == 0)];
        string Type(int i) =>
            $"global::{ManagedFunction.TypeOf(signature[i]).FullName}{(i < positions.Length && call.Arguments[i].Rank > 0 ? "[]" : "")}";
        string arguments = string.Join(
            ", ",
            positions.Select(i =>
                written.Contains(i)
                    ? FormattableString.Invariant($"out {Type(i)} out{i}")
                    : FormattableString.Invariant($"({Type(i)})given[{i}]!")
            )
        );
        return "static given => { "
            + (call.Result is null ? "" : $"{Type(positions.Length)} result = ")
            + $"global::{name}({arguments}); "
            + string.Concat(written.Select(i => FormattableString.Invariant($"given[{i}] = out{i}; ")))
            + $"return {(call.Result is null ? "null" : "result")}; }}";
    }
}
