using System.Text;
using EqSim.CodeGen;
using EqSim.Equations;

namespace EqSim.Generator;

/// <summary>
/// Writes the properties of a member tree, and the classes and enumerations that they need. Components that look alike
/// share a class.
/// </summary>
/// <param name="typeNames">The scope in which those types are declared.</param>
/// <param name="owner">The full name of the class that holds them.</param>
internal sealed class PropertyWriter(NameScope typeNames, string owner)
{
    public static readonly string[] ObjectMembers =
    [
        "Equals",
        "Finalize",
        "GetHashCode",
        "GetType",
        "MemberwiseClone",
        "ReferenceEquals",
        "ToString",
        "Root",
    ];

    private const string PartType = "global::EqSim.Runtime.Typed.ModelPart";

    private readonly Dictionary<string, string> namesOfTypes = [];
    private readonly StringBuilder types = new();

    /// <summary>The declarations of the types, once all properties are written.</summary>
    public string Types => types.ToString();

    public static string Indented(string lines) =>
        string.Join("\n", lines.Split('\n').Select(line => line.Length == 0 ? "" : "    " + line));

    public static string Summary(string text) =>
        $"/// <summary>{CSharpText.Comment(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;")}</summary>\n";

    /// <param name="suffix">Ends the names of the components' classes.</param>
    public string Properties(MemberTree tree, NameScope scope, string suffix)
    {
        // The properties choose first, so that a type never takes a name that the model uses.
        string[] identifiers = [.. tree.Members.Select(member => scope.Take(member.Name))];
        return string.Concat(
            tree.Members.Select((member, index) => "\n" + Property(member, identifiers[index], suffix))
        );
    }

    private static string Describe(MemberTree member)
    {
        string text = member.Traits is { Description.Length: > 0 } ? member.Traits.Description : member.Name;
        return text
            + (member.Traits is { Unit.Length: > 0 } ? $" [{member.Traits.Unit}]" : "")
            + (
                member is { IsSettable: false, Traits.Settability: Settability.Structural }
                    ? ". The model's structure depends on it, so it can be changed only in the .mo file."
                    : ""
            );
    }

    private string Property(MemberTree member, string identifier, string suffix)
    {
        static (string, string, string) OfComponent(string name) => (name, $"new {name}(part0)", "");
        static (string, string, string) OfEnumeration(string name) =>
            (name, $"({name})(int)part0.Number", "part0.Set((int)value0)");

        (string type, string read, string write) = member.Traits?.Type switch
        {
            null => OfComponent(ComponentClass(member, suffix)),
            ScalarType.Integer => ("int", "checked((int)part0.Number)", "part0.Set(value0)"),
            ScalarType.Boolean => ("bool", "part0.Number != 0", "part0.Set(value0 ? 1 : 0)"),
            ScalarType.String => ("string", "part0.Text", "part0.Set(value0)"),
            ScalarType.Enumeration => OfEnumeration(Enumeration(member)),
            _ => ("double", "part0.Number", "part0.Set(value0)"),
        };
        for (int rank = 1; rank <= member.Rank; rank++)
        {
            read = $"part{rank}.Elements({rank}, part{rank - 1} => {read})";
            write = $"part{rank}.SetElements({rank}, value{rank}, (part{rank - 1}, value{rank - 1}) => {write})";
            type = $"global::System.Collections.Generic.IReadOnlyList<{type}>";
        }

        string start = $"var part{member.Rank} = Root.Member({CSharpText.Literal(member.Name)});";
        string setter = member.IsSettable ? $"    set {{ {start} var value{member.Rank} = value; {write}; }}\n" : "";
        return $"{Summary(Describe(member))}public {type} {identifier}\n{{\n    get {{ {start} return {read}; }}\n{setter}}}\n";
    }

    private string ComponentClass(MemberTree component, string suffix)
    {
        var scope = new NameScope(ObjectMembers);
        string properties = Properties(component, scope, suffix);
        return Declare(properties, component.Name + suffix, component.Members.Select(member => member.Name), name =>
            $"{Summary($"The members of {component.Name}, and of components like it.")}public sealed class {name}\n{{\n"
            + Indented(
                $"private readonly {PartType} Root;\n\ninternal {name}({PartType} part) => Root = part;\n{properties}"
            )
            + "}\n"
        );
    }

    private string Enumeration(MemberTree member)
    {
        var scope = new NameScope(["value__"]);
        string literals = string.Concat(
            member
                .Traits!.Literals.Split('\n')
                .Select((literal, index) => $"    {scope.Take(literal)} = {index + 1},\n")
        );
        return Declare(literals, member.Name + "Kind", [], name =>
            $"{Summary($"The values of {member.Name}.")}public enum {name}\n{{\n{literals}}}\n"
        );
    }

    private string Declare(string body, string wanted, IEnumerable<string> members, Func<string, string> declaration)
    {
        if (!namesOfTypes.TryGetValue(body, out string? name))
        {
            wanted = CSharpText.Identifier(wanted.Replace("'", ""));
            do
            {
                name = typeNames.Take(char.ToUpperInvariant(wanted[0]) + wanted.Substring(1));
            } while (members.Any(member => CSharpText.Identifier(member.Trim('\'')) == name));

            namesOfTypes[body] = name;
            types.Append('\n').Append(declaration(name));
        }

        return $"{owner}.{name}";
    }
}
