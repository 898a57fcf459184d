using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>The predefined and the top-level classes, as one translation sees them.</summary>
internal sealed class GlobalScope
{
    private readonly Dictionary<string, ClassMember> predefined = [];

    public GlobalScope(ModelLibrary library, CancellationToken cancellation = default)
    {
        Library = library;
        Budget = new Budget(library, cancellation);
        Top = new ClassNode(
            new ClassSyntax("", ClassKind.Package, new CompositionSyntax([], []), default) { Folder = library.Classes },
            null,
            null,
            Modifier.Empty,
            this
        );
        ElementType[] types =
        [
            PrimitiveType.Real,
            PrimitiveType.Integer,
            PrimitiveType.Boolean,
            PrimitiveType.String,
            PrimitiveType.Clock,
            StateSelect,
            AssertionLevel,
        ];
        foreach (ElementType type in types)
        {
            Predefine(type.Name, ClassKind.Type, type);
        }

        Predefine("ExternalObject", ClassKind.Class, null);
    }

    public static EnumerationType StateSelect { get; } =
        new("StateSelect", ["never", "avoid", "default", "prefer", "always"]);

    public static EnumerationType AssertionLevel { get; } = new("AssertionLevel", ["warning", "error"]);

    public ModelLibrary Library { get; }

    public Budget Budget { get; }

    /// <summary>The unnamed class that encloses the top-level ones.</summary>
    public ClassNode Top { get; }

    /// <summary>The class being translated, where missing inner elements go.</summary>
    public ClassNode? Model { get; set; }

    /// <summary>Classes are only read, not simulated, so names may lead into partial ones (section 5.3.2).</summary>
    public bool IsBrowsing { get; init; }

    public DiagnosticBag Diagnostics { get; init; } = new();

    public ClassMember? Predefined(string name) => predefined.GetValueOrDefault(name);

    /// <summary>What the conversion of a class had to say matters only once the class is used.</summary>
    public void ReportConversionOf(ClassSyntax used)
    {
        foreach (Diagnostic remark in IsBrowsing ? [] : Library.RemarksOn(used))
        {
            if (remark.Severity == Severity.Error)
            {
                throw new EqSimException(remark);
            }

            if (!Diagnostics.All.Contains(remark))
            {
                Diagnostics.Add(remark);
            }
        }
    }

    private void Predefine(string name, ClassKind kind, ElementType? type) =>
        predefined[name] = new ClassMember(
            new ClassSyntax(name, kind, new PredefinedSyntax(type), default),
            null,
            this
        );
}
