using System.Text;
using EqSim.Execution.Values;
using EqSim.Functions.Code;
using EqSim.Functions.Linking;

namespace EqSim.CodeGen;

/// <summary>
/// Names the routines, places and constant arrays of one generated class. Each name ends in a number of its own.
/// </summary>
/// <param name="linksMethods">Whether external C# methods are called by name, and not found by reflection.</param>
internal sealed class SharedMembers(bool linksMethods)
{
    private readonly Dictionary<Routine, string> routines = [];
    private readonly Dictionary<string, string> constants = [];
    private readonly SortedSet<string> natives = new(StringComparer.Ordinal);
    private readonly SortedSet<string> tables = new(StringComparer.Ordinal);

    public StringBuilder Declarations { get; } = new();

    public string NameOf(Routine routine)
    {
        if (!routines.TryGetValue(routine, out string? name))
        {
            string shortName = routine
                .Name.Substring(routine.Name.LastIndexOf('.') + 1)
                .TrimEnd(')')
                .Replace("der(", "");
            string prefix = routine.Name.StartsWith("der(", StringComparison.Ordinal) ? "der_" : "";
            name = FormattableString.Invariant($"{LocalNames.Stem(prefix + shortName)}_F{routines.Count}");
            routines[routine] = name;
        }

        return name;
    }

    public string PlaceConstant(string place) =>
        place.Length == 0 ? "\"\"" : Constant("const string", "At", CSharpText.Literal(place));

    public string ArrayConstant(Tensor array) =>
        Constant(
            $"static readonly {TermWriter.TensorType}",
            "Array",
            $"new([{string.Join(", ", array.Sizes)}], [{string.Join(", ", array.Data.Select(CSharpText.Literal))}])"
        );

    /// <summary>An expression that can be called with the arguments of an external function.</summary>
    public string Callee(ExternalStep call)
    {
        ExternalFunction function = call.Function;
        static string Literals(params IEnumerable<string> texts) => string.Join(", ", texts.Select(CSharpText.Literal));

        if (function.Managed is { } managed)
        {
            string direct = linksMethods && managed.Assemblies.Count == 0 ? ", " + DirectCall.Of(managed, call) : "";
            return Constant(
                    "static readonly global::EqSim.Externals.ManagedFunction",
                    "Managed",
                    $"new({Literals(managed.Method, managed.Signature)}, [{Literals(managed.Assemblies)}]{direct})"
                ) + ".Call";
        }

        if (function.Table is { } table)
        {
            string constructor = Constant(
                "static readonly global::EqSim.Externals.TableConstructor",
                "Table",
                $"new(global::EqSim.Externals.TableKind.{table.Kind}, {(table.IsOldestForm ? "true" : "false")})"
            );
            tables.Add(constructor);
            return constructor + ".Call";
        }

        const string Type = "static readonly global::EqSim.Externals.NativeFunction";
        if (function.Native is not { } native)
        {
            return function.CSharpName;
        }

        string name = Constant(
            Type,
            "Native",
            $"new({Literals(native.Symbol, native.Signature, native.Source)}, [{Literals(native.Includes)}], [{Literals(native.Options)}])"
        );
        natives.Add(name);
        return name + ".Call";
    }

    /// <summary>Call this once all routines are written.</summary>
    public void LinkNatives()
    {
        if (natives.Count > 0)
        {
            Constant(
                "static readonly object",
                "Linked",
                $"global::EqSim.Externals.TableConstructor.Link([{string.Join(", ", natives)}], [{string.Join(", ", tables)}])"
            );
        }
    }

    private string Constant(string type, string kind, string value)
    {
        if (!constants.TryGetValue(value, out string? name))
        {
            name = FormattableString.Invariant($"{kind}_C{constants.Count}");
            constants[value] = name;
            Declarations
                .Append("        public ")
                .Append(type)
                .Append(' ')
                .Append(name)
                .Append(" = ")
                .Append(value)
                .Append(";\n");
        }

        return name;
    }
}
