using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>Finds the elements of a class: its own, then those that it inherits (sections 5.6.1 and 7.1).</summary>
internal static class ClassExpander
{
    private const int LongestLineage = 100;
    private const int DeepestClass = 200;

    public static void Expand(ClassNode node, ClassContents contents)
    {
        using Budget.Level level = node.Global.Budget.Descend(node.Syntax.Span);
        if (node.Depth > DeepestClass)
        {
            throw new EqSimException(
                LimitCodes.TooDeep,
                $"'{node.Name}' is reached through more than {DeepestClass} enclosing classes.",
                node.Syntax.Span,
                "Look for a class that extends the one around it, and is used from within itself."
            );
        }

        node.Global.ReportConversionOf(node.Syntax);
        switch (node.Syntax.Body)
        {
            case PredefinedSyntax predefined:
                contents.Primitive = predefined.Type ?? new ExternalObjectType(node.Derived?.FullName ?? node.Name);
                break;
            case EnumerationSyntax enumeration:
                ClassRules.CheckEnumeration(node, enumeration);
                contents.Primitive = new EnumerationType(node.FullName, enumeration.Literals);
                break;
            case ShortClassSyntax shortClass:
                ExpandShort(node, contents, shortClass);
                break;
            case CompositionSyntax composition:
                ExpandLong(node, contents, composition);
                break;
            case PartialDerivativeSyntax derivative:
                ExpandShort(node, contents, new ShortClassSyntax(Prefixes.None, derivative.Function, [], null));
                break;
        }

        node.Global.Budget.AddDeclarations(1 + contents.Components.Count, node.Syntax.Span);
        if (node.Root == node)
        {
            for (int i = 0; i < contents.Components.Count; i++)
            {
                contents.Components[i].Index = i;
            }

            ModifierRules.CheckNames(node, node.Modifier.Layers);
        }

        contents.IsComplete = true;
        ClassRules.CheckContents(node);
    }

    private static void ExpandShort(ClassNode node, ClassContents contents, ShortClassSyntax syntax)
    {
        ClassNode scope = node.Enclosing ?? node.Global.Top;
        ClassNode inherited = MakeBase(node, Lookup.Class(syntax.Base, scope), node.Modifier, syntax.Base.Span);
        Inherit(node, contents, inherited, isProtected: false);
        contents.Components.AddRange(inherited.Components);
        contents.Dimensions =
        [
            .. syntax.Dimensions.Select(size => new DimensionSyntax(size, scope)),
            .. inherited.Dimensions,
        ];
        if (syntax.Direction != Prefixes.None)
        {
            contents.Direction =
                inherited.Direction == Prefixes.None
                    ? syntax.Direction
                    : throw new EqSimException(
                        SemanticCodes.InvalidPrefix,
                        $"'{inherited.Name}' is already an input or an output.",
                        node.Syntax.Span,
                        "Remove the prefix."
                    );
        }
    }

    private static void ExpandLong(ClassNode node, ClassContents contents, CompositionSyntax syntax)
    {
        List<NamedElementSyntax> redeclared = Declare(node, contents, syntax);
        Modifier passed =
            redeclared.Count == 0 ? node.Modifier : node.Modifier.Over(ModifierLayer.Redeclaring(redeclared, node));
        if (syntax.ExtendsInherited || syntax.Extends.Length > 0)
        {
            InheritAll(node, contents, syntax, passed);
        }

        Order(contents, syntax);
        foreach (NamedElementSyntax element in redeclared)
        {
            _ = node.Find(element.Name)
                ?? throw new EqSimException(
                    SemanticCodes.InvalidRedeclaration,
                    $"There is no inherited element '{element.Name}' to redeclare.",
                    element.Span,
                    "Remove 'redeclare', or extend the class that declares it."
                );
        }
    }

    private static void InheritAll(ClassNode node, ClassContents contents, CompositionSyntax syntax, Modifier passed)
    {
        // All names are looked up first, because the name of a base class cannot itself be inherited.
        List<(ExtendsSyntax Clause, ClassNode Class)> clauses =
        [
            .. syntax.Extends.Select(clause => (clause, Lookup.BaseClass(clause.Base, node))),
        ];
        if (syntax.ExtendsInherited)
        {
            ClassNode replaced = node.Replaced
                ?? throw new EqSimException(
                    SemanticCodes.InvalidRedeclaration,
                    $"There is no inherited, replaceable class '{node.Name}' to extend.",
                    node.Syntax.Span,
                    "This form extends a replaceable class of a base class."
                );
            clauses.Insert(
                0,
                (
                    new ExtendsSyntax(
                        new NameSyntax([node.Name], false, node.Syntax.Span),
                        syntax.InheritedModification,
                        node.Syntax.Span
                    ),
                    replaced
                )
            );
        }

        foreach (var (clause, found) in clauses)
        {
            ModifierLayer? layer = clause.Modification is null
                ? null
                : ModifierLayer.Of(clause.Modification, node, clause.Span, LayerSource.Extends);
            ClassNode inherited = MakeBase(node, found, layer is null ? passed : passed.Over(layer), clause.Span);
            ModifierRules.CheckNames(inherited, layer is null ? [] : [layer]);
            Deselect(contents, inherited, clause.Modification);
            Inherit(node, contents, inherited, clause.IsProtected);
        }
    }

    /// <summary>Enters the class's own elements, and returns those that replace inherited ones.</summary>
    private static List<NamedElementSyntax> Declare(ClassNode node, ClassContents contents, CompositionSyntax syntax)
    {
        List<NamedElementSyntax> redeclared = [];
        contents.Imports = syntax.Imports;
        foreach (NamedElementSyntax element in syntax.Named)
        {
            if (contents.Members.ContainsKey(element.Name) || IsAmong(element.Name, redeclared))
            {
                throw new EqSimException(
                    SemanticCodes.Duplicate,
                    $"'{element.Name}' is declared twice in '{node.Name}'.",
                    element.Span,
                    "Rename one of the two."
                );
            }

            ClassRules.CheckName(element);
            if (element.Has(Prefixes.Redeclare))
            {
                redeclared.Add(element);
            }
            else
            {
                contents.Members[element.Name] = element is ComponentSyntax component
                    ? new ComponentNode(component, node)
                    : new ClassMember((ClassSyntax)element, node, node.Global);
            }
        }

        return redeclared;
    }

    private static bool IsAmong(string name, List<NamedElementSyntax> elements) =>
        elements.Count > 0 && elements.Select(element => element.Name).Contains(name);

    private static ClassNode MakeBase(ClassNode node, ClassNode found, Modifier modifier, SourceSpan span)
    {
        int length = 0;
        for (ClassNode? derived = node; derived is not null; derived = derived.Derived)
        {
            if (derived.Origin == found.Origin)
            {
                throw new EqSimException(
                    SemanticCodes.Cycle,
                    $"'{found.FullName}' extends itself.",
                    span,
                    "Break the circle of extends-clauses."
                );
            }

            if (++length > LongestLineage)
            {
                throw new EqSimException(
                    LimitCodes.TooDeep,
                    $"More than {LongestLineage} classes extend one another down to '{found.Name}'.",
                    span,
                    "Look for a class that extends a modified copy of itself."
                );
            }
        }

        ClassNode inherited = found.AsBaseOf(node, modifier);
        ClassRules.CheckBase(node, inherited, span);
        return inherited;
    }

    private static void Deselect(ClassContents contents, ClassNode inherited, ModificationSyntax? modification)
    {
        foreach (ArgumentSyntax argument in modification?.Arguments ?? [])
        {
            if (argument is BreakConnectionSyntax broken)
            {
                contents.BrokenConnections = [.. contents.BrokenConnections, (broken.Connection, inherited)];
            }
            else if (argument is BreakElementSyntax element)
            {
                if (
                    inherited.Find(element.Name)
                    is not ComponentNode
                    {
                        DeclaredClass: { IsConnector: true } or { Kind: ClassKind.Model or ClassKind.Block }
                    } component
                )
                {
                    throw new EqSimException(
                        SemanticCodes.InvalidModifier,
                        $"'{inherited.Name}' has no model, block or connector '{element.Name}' to leave out.",
                        element.Span,
                        "Only such components can follow 'break'."
                    );
                }

                component.IsDeselected = true;
            }
        }
    }

    private static void Inherit(ClassNode node, ClassContents contents, ClassNode inherited, bool isProtected)
    {
        ClassContents theirs = inherited.Contents;
        contents.Bases.Add(inherited);
        contents.InheritsFolder |= theirs.InheritsFolder || inherited.Syntax.Folder is not null;
        contents.Primitive ??= theirs.Primitive;
        contents.Dimensions = theirs.Dimensions.Count > 0 ? theirs.Dimensions : contents.Dimensions;
        contents.Direction |= theirs.Direction;
        foreach (Member member in theirs.Members.Values)
        {
            if (member.IsDeselected)
            {
                continue;
            }

            member.IsProtected |= isProtected;

            // A class in a file of its own is declared here too, though nothing has asked for it yet.
            if (!contents.Members.ContainsKey(member.Name) && node.Syntax.Folder?.Find(member.Name) is { } stored)
            {
                contents.Members[member.Name] = new ClassMember(stored, node, node.Global);
            }

            if (contents.Members.TryAdd(member.Name, member))
            {
                continue;
            }

            Member kept = contents.Members[member.Name];
            if (
                kept
                    is ClassMember
                    {
                        Original: ClassSyntax { Body: CompositionSyntax { ExtendsInherited: true } }
                    } extension
                && kept.Holder == node
            )
            {
                extension.Hidden = member as ClassMember;
            }
            else
            {
                Repetitions.CheckWords(node, kept, member);
                member.KeptCopy = kept;
                kept.Copies = [.. kept.Copies, member];
            }
        }
    }

    /// <summary>Inherited components stand where their extends-clause does.</summary>
    private static void Order(ClassContents contents, CompositionSyntax syntax)
    {
        int nextBase = 0;
        if (syntax.ExtendsInherited)
        {
            PlaceBase();
        }

        foreach (ElementSyntax element in syntax.Elements)
        {
            if (element is ExtendsSyntax)
            {
                PlaceBase();
            }
            else if (element is ComponentSyntax component && !component.Has(Prefixes.Redeclare))
            {
                Place(component.Name);
            }
        }

        void PlaceBase()
        {
            foreach (ComponentNode component in contents.Bases[nextBase++].Contents.Components)
            {
                if (!component.IsDeselected)
                {
                    Place(component.Name);
                }
            }
        }

        void Place(string name)
        {
            var component = (ComponentNode)contents.Members[name];
            if (component.LastPlacedIn != contents)
            {
                component.LastPlacedIn = contents;
                contents.Components.Add(component);
            }
        }
    }
}
