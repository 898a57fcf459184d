using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Conversion;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>Static name lookup (section 5.3).</summary>
internal static class Lookup
{
    /// <summary>
    /// The first part of a name. <paramref name="isLocal"/> tells whether the class itself has the element.
    /// </summary>
    public static Member? First(string name, bool isGlobal, ClassNode scope, SourceSpan span, out bool isLocal)
    {
        isLocal = false;
        GlobalScope global = scope.Global;
        if (
            global.Predefined(name) is { } predefined
            && ((isGlobal && name != "Clock") || name is "Real" or "Integer" or "Boolean" or "String")
        )
        {
            return predefined;
        }

        ClassNode? first = isGlobal ? null : scope;
        for (ClassNode? current = first; current is not null && current != global.Top; current = current.Enclosing)
        {
            if (current.Find(name) is { } member)
            {
                isLocal = current == scope;
                return member;
            }

            if (current.Contents.Imports.Length > 0 && Imported(name, current, span) is { } imported)
            {
                return imported;
            }

            if (current.Syntax.Has(Prefixes.Encapsulated))
            {
                return global.Predefined(name);
            }
        }

        // Clock is not a reserved name, and older files use it for their own classes.
        return name == "Clock"
            ? global.Top.Find(name) ?? global.Predefined(name)
            : global.Predefined(name) ?? global.Top.Find(name);
    }

    public static ClassNode Class(NameSyntax name, ClassNode scope) => ClassOf(Named(name, scope), name);

    /// <summary>Section 7.1.4: no part of the name of a base class may be replaceable.</summary>
    public static ClassNode BaseClass(NameSyntax name, ClassNode scope)
    {
        Member member = Named(name, scope);
        if (member.Declaration.Syntax.Has(Prefixes.Replaceable) && member.Holder == scope)
        {
            throw new EqSimException(
                SemanticCodes.InvalidBase,
                $"'{name}' is replaceable, so it cannot be extended.",
                name.Span,
                "Extend a class that is not replaceable, or declare a component of this one."
            );
        }

        return ClassOf(member, name);
    }

    /// <summary>An element named through its class, as in <c>Package.element</c> (section 5.3.2).</summary>
    /// <param name="container">The class that is looked into.</param>
    /// <param name="name">Of the element.</param>
    /// <param name="span">Of the whole name.</param>
    /// <param name="scope">Where the name is written.</param>
    /// <param name="isNamedItself">The name leads to its own definition, and not to one that is to be replaced.</param>
    public static Member InClass(
        ClassNode container,
        string name,
        SourceSpan span,
        ClassNode? scope = null,
        bool isNamedItself = false
    )
    {
        Member member = container.Find(name) ?? throw NoElement(container, name, span);
        if (member.IsProtected)
        {
            throw Protected(member, container, span);
        }

        if (!container.Contents.IsComplete)
        {
            return member;
        }

        // The specification forbids this for all elements. But libraries name the classes that a partial package has
        // finished, such as its types, and other tools let them.
        bool isFinished = member is ClassMember && !member.Declaration.Syntax.Has(Prefixes.Replaceable);
        if (container.IsPartial && !isFinished && !Encloses(container, scope) && !container.Global.IsBrowsing)
        {
            var violation = new EqSimException(
                SemanticCodes.PartialClass,
                $"'{name}' is looked up in '{container.FullName}', which is partial.",
                span,
                "Redeclare the class as one that is not partial."
            );
            bool isMeant = isNamedItself && member is ClassMember;
            Leniency.Report(container.Global, isMeant ? container.Syntax.Span : throw violation, violation);
        }

        if (!IsPackageLike(container) && !member.Declaration.Syntax.Has(Prefixes.Encapsulated))
        {
            var violation = new EqSimException(
                SemanticCodes.InaccessibleName,
                $"'{container.FullName}' is not a package, so '{name}' cannot be named through it.",
                span,
                "Only its encapsulated classes can. Move the element to a package."
            );
            Leniency.Report(
                container.Global,
                member is ClassMember ? container.Syntax.Span : throw violation,
                violation
            );
        }

        return member;
    }

    public static EqSimException Protected(Member member, ClassNode container, SourceSpan span) =>
        new(
            SemanticCodes.InaccessibleName,
            $"'{member.Name}' is protected in '{container.FullName}'.",
            span,
            "Use a public element, or make this one public."
        );

    public static EqSimException NoElement(
        ClassNode container,
        string name,
        SourceSpan span,
        int code = SemanticCodes.UnknownName
    ) =>
        new(
            code,
            $"'{container.FullName}' has no element '{name}'.",
            span,
            OldNames.Hint(container, name, span)
                ?? Spelling.Hint(name, NamesIn(container))
                ?? "Check the name against the class."
        );

    public static EqSimException Unknown(string name, ClassNode scope, SourceSpan span)
    {
        List<string> visible = ["Real", "Integer", "Boolean", "String", "time"];
        for (ClassNode? current = scope; current is not null; current = current.Enclosing)
        {
            visible.AddRange(NamesIn(current));
        }

        if (scope.Global.Library.ExplainMissing(name, span) is { } missingLibrary)
        {
            return new EqSimException(missingLibrary);
        }

        bool isDotted = span.File is { } file && file.Text.AsSpan(span.Start).StartsWith((name + ".").AsSpan());
        string? howToGet = isDotted ? scope.Global.Library.HintToGet(name) : null;
        string hint = Spelling.Hint(name, visible)
            ?? $"Declare it, import it, or load the library that holds it. {howToGet}".TrimEnd();
        return new EqSimException(SemanticCodes.UnknownName, $"'{name}' is not declared.", span, hint);
    }

    private static IEnumerable<string> NamesIn(ClassNode node) =>
        node.Contents.Members.Keys.Concat(node.Syntax.Folder?.Names ?? []);

    private static bool Encloses(ClassNode container, ClassNode? scope) =>
        scope is not null && (ReferenceEquals(scope.Syntax, container.Syntax) || Encloses(container, scope.Enclosing));

    private static bool IsPackageLike(ClassNode node) =>
        node.Kind is ClassKind.Package or ClassKind.Operator
        || (
            node.Sections.Count == 0
            && node.Components.All(component => component.Inherited(Prefixes.Constant) != Prefixes.None)
        );

    private static ClassNode ClassOf(Member member, NameSyntax name) =>
        member is ClassMember
            ? ((ClassMember)member.Target).Class
            : throw new EqSimException(
                SemanticCodes.WrongKindOfName,
                $"'{member.Name}' is a component, but a class is needed here.",
                name.Span,
                "A component hides a class of the same name: rename it, or give the class's full name."
            );

    private static Member Named(NameSyntax name, ClassNode scope)
    {
        Member member = First(name.Parts[0], name.IsGlobal, scope, name.Span, out _)
            ?? throw Unknown(name.Parts[0], scope, name.Span);
        for (int i = 1; i < name.Parts.Count; i++)
        {
            NamedElementSyntax named = member.Declaration.Syntax;
            bool isNamedItself = named.Has(Prefixes.Partial) && !named.Has(Prefixes.Replaceable);
            ClassNode container = ClassOf(member, name);

            // Models that other tools have exported name their own classes through themselves.
            bool isFromWithin = !name.IsGlobal && container.Kind is ClassKind.Model && Encloses(container, scope);
            member =
                isFromWithin && container.Find(name.Parts[i]) is ClassMember { IsProtected: false } own
                    ? own
                    : InClass(container, name.Parts[i], name.Span, scope, isNamedItself);
        }

        return member;
    }

    /// <summary>Section 13.2.1: qualified imports first, then the unqualified ones.</summary>
    private static Member? Imported(string name, ClassNode scope, SourceSpan span)
    {
        return Under(name) ?? Under(null);

        Member? Under(string? alias)
        {
            Member? found = null;
            foreach (ImportSyntax import in scope.Contents.Imports)
            {
                Member? member =
                    import.Alias != alias ? null
                    : alias is not null ? Resolve(import, scope)
                    : Offered(Resolve(import, scope), name, import);
                found =
                    found is null || member is null || member.Equals(found)
                        ? found ?? member
                        : throw new EqSimException(
                            SemanticCodes.Duplicate,
                            $"'{name}' is imported more than once.",
                            span,
                            "Remove one of the imports, or give it another name."
                        );
            }

            return found;
        }
    }

    /// <summary>What an unqualified import has of this name, if anything.</summary>
    private static Member? Offered(Member container, string name, ImportSyntax import) =>
        ClassOf(container, import.Name) is { Primitive: EnumerationType } enumeration
            ? LiteralMember.Find(enumeration, name)
        : PackageOf(container, import).Find(name) is { IsProtected: false } element ? element
        : null;

    private static Member Resolve(ImportSyntax import, ClassNode scope)
    {
        NameSyntax name = import.Name;
        Member member = First(name.Parts[0], isGlobal: true, scope, name.Span, out _)
            ?? throw Unknown(name.Parts[0], scope.Global.Top, name.Span);
        for (int i = 1; i < name.Parts.Count; i++)
        {
            Member container = member;
            ClassNode holder = ClassOf(container, name);
            member = LiteralMember.Find(holder, name.Parts[i]) ?? InClass(holder, name.Parts[i], name.Span, scope);
            if (
                i == name.Parts.Count - 1
                && member is not LiteralMember
                && import.Alias is not null
                && member.Original is not ClassSyntax { Kind: ClassKind.Package }
            )
            {
                PackageOf(container, import);
            }
        }

        return member;
    }

    private static ClassNode PackageOf(Member member, ImportSyntax import)
    {
        ClassNode package = ClassOf(member, import.Name);
        return package.Kind is ClassKind.Package or ClassKind.Operator or ClassKind.OperatorRecord
            ? package
            : throw new EqSimException(
                SemanticCodes.InaccessibleName,
                $"'{package.FullName}' is not a package, so nothing can be imported from it.",
                import.Span,
                "Move the element to a package."
            );
    }
}
