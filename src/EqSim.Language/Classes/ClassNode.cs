using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>
/// A class under a modifier, expanded when it is first looked into (section 5.6.1). Each base class is a node of its
/// own, because it has its own enclosing scope and imports, but its elements belong to the root.
/// </summary>
internal sealed class ClassNode
{
    private ClassContents? contents;
    private ElementType? elementType;
    private bool isTyping;

    public ClassNode(ClassSyntax syntax, ClassNode? enclosing, ClassNode? holder, Modifier modifier, GlobalScope global)
    {
        Syntax = syntax;
        Enclosing = enclosing;
        Holder = holder;
        Modifier = modifier;
        Global = global;
        Origin = this;
        Root = this;
        Depth = holder is null ? 0 : holder.Root.Depth + 1;
    }

    private ClassNode(ClassNode origin, Modifier modifier, ClassNode? derived, ComponentNode? component)
        : this(origin.Syntax, origin.Enclosing, origin.Holder, modifier.Over(origin.Modifier), origin.Global)
    {
        Origin = origin.Origin;
        Replaced = origin.Replaced;
        Derived = derived;
        Component = component;
        Root = derived?.Root ?? this;
    }

    public ClassSyntax Syntax { get; }

    /// <summary>The class around its text; null at the top level.</summary>
    public ClassNode? Enclosing { get; }

    /// <summary>
    /// The class that it is an element of, which is not the enclosing one if it came by a redeclaration.
    /// </summary>
    public ClassNode? Holder { get; }

    /// <summary>How many holders there are above it.</summary>
    public int Depth { get; }

    public Modifier Modifier { get; }

    public GlobalScope Global { get; }

    /// <summary>What <c>extends</c> before its name refers to.</summary>
    public ClassNode? Replaced { get; init; }

    /// <summary>The class as its name finds it, before it became a base class or the class of a component.</summary>
    public ClassNode Origin { get; }

    /// <summary>Of a base class: the class that extends it.</summary>
    public ClassNode? Derived { get; }

    public ClassNode Root { get; }

    /// <summary>The component whose class this root is.</summary>
    public ComponentNode? Component { get; }

    public string Name => Syntax.Name;

    public string FullName =>
        field ??= Holder is null || Holder == Global.Top ? Name : $"{Holder.Root.FullName}.{Name}";

    public ClassKind Kind => Syntax.Kind;

    public bool IsFunction => Kind is ClassKind.Function or ClassKind.OperatorFunction;

    public bool IsRecord => Kind is ClassKind.Record or ClassKind.OperatorRecord;

    public bool IsConnector => Kind is ClassKind.Connector or ClassKind.ExpandableConnector;

    public bool IsExpandable => Kind == ClassKind.ExpandableConnector;

    /// <summary>A short definition of a partial class is partial too (section 4.5.1).</summary>
    public bool IsPartial =>
        Syntax.Has(Prefixes.Partial) || (Syntax.Body is ShortClassSyntax && Bases is [{ IsPartial: true }]);

    /// <summary>Inherited ones included, in order of declaration.</summary>
    public IReadOnlyList<ComponentNode> Components => Contents.Components;

    public IReadOnlyList<ClassNode> Bases => Contents.Bases;

    /// <summary>This class and all that it extends, each before its own bases.</summary>
    public IEnumerable<ClassNode> Lineage => Bases.SelectMany(node => node.Lineage).Prepend(this);

    /// <summary>Null unless it is, or extends, a predefined type, an enumeration or ExternalObject.</summary>
    public ElementType? Primitive => Contents.Primitive;

    /// <summary>
    /// A predefined type, an enumeration, or a chain of short definitions that ends in one: no name is ever looked up
    /// inside it.
    /// </summary>
    public bool IsSimpleType =>
        Syntax.Body is PredefinedSyntax { Type: not null } or EnumerationSyntax
        || (
            Syntax.Body is ShortClassSyntax
            && Kind is ClassKind.Type or ClassKind.Connector
            && Contents.IsComplete
            && Bases is [{ IsSimpleType: true }]
        );

    public IReadOnlyList<DimensionSyntax> Dimensions => Contents.Dimensions;

    public Prefixes Direction => Contents.Direction;

    /// <summary>Of a primitive: every modifier on the way down to the predefined type.</summary>
    public Modifier Attributes => Contents.Bases.Find(node => node.Primitive is not null)?.Attributes ?? Modifier;

    /// <summary>With those of the bases first. A class that is inherited twice counts once.</summary>
    public IReadOnlyList<(SectionSyntax Section, ClassNode Scope)> Sections => field ??= FindSections();

    public ElementType ElementType => elementType ??= Primitive ?? MakeType();

    /// <summary>While it is being expanded, it has only the elements that it declares itself.</summary>
    public ClassContents Contents => contents ?? Expand();

    public Member? Find(string name)
    {
        ClassContents found = Contents;
        if (
            !found.Members.TryGetValue(name, out Member? member)
            && (found.InheritsFolder || !found.IsComplete || Syntax.Folder is not null)
        )
        {
            member = FindInFolder(name);
        }

        while (member?.KeptCopy is not null)
        {
            member = member.KeptCopy;
        }

        return member;
    }

    /// <summary>A Boolean annotation of this class, or else of the first that it extends and that has it.</summary>
    public bool? Flag(string name)
    {
        bool? flag = Syntax.Annotation?.Flag(name);
        for (int i = 0; flag is null && i < Bases.Count; i++)
        {
            flag = Bases[i].Flag(name);
        }

        return flag;
    }

    public ClassNode ForComponent(ComponentNode component) => new(this, component.Modifier, null, component);

    /// <summary>A copy whose components are not shared with those who look into the class by name.</summary>
    public ClassNode ForSimulation() => new(this, Modifier.Empty, null, null);

    public ClassNode AsBaseOf(ClassNode derived, Modifier modifier) => new(this, modifier, derived, null);

    /// <summary>Adds a component that nobody declared.</summary>
    public ComponentNode Add(ComponentSyntax syntax, ClassNode type, ClassNode? scope = null)
    {
        var component = new ComponentNode(syntax, scope ?? this) { GivenClass = type, Index = Components.Count };
        Contents.Components.Add(component);
        Contents.Members[syntax.Name] = component;
        return component;
    }

    public override string ToString() => FullName;

    private Member? FindInFolder(string name)
    {
        Member? member = Syntax.Folder?.Find(name) is { } stored ? new ClassMember(stored, this, Global) : null;
        for (int i = 0; member is null && i < Bases.Count; i++)
        {
            member = Bases[i].Find(name);
        }

        if (member is not ClassMember)
        {
            return null;
        }

        Contents.Members[name] = member;
        return member;
    }

    private ClassContents Expand()
    {
        contents = new ClassContents((Syntax.Body as CompositionSyntax)?.Named.Length ?? 0);
        try
        {
            ClassExpander.Expand(this, contents);
            return contents;
        }
        catch (EqSimException)
        {
            contents = null;
            throw;
        }
    }

    private (SectionSyntax, ClassNode)[] FindSections()
    {
        IReadOnlyList<SectionSyntax> own = (Syntax.Body as CompositionSyntax)?.Sections ?? [];
        if (Bases.Count == 0)
        {
            return own.Count == 0 ? [] : [.. own.Select(section => (section, this))];
        }

        var seen = new HashSet<SectionSyntax>(Identity<SectionSyntax>.Comparer);
        return
        [
            .. Bases.SelectMany(node => node.Sections).Where(entry => seen.Add(entry.Section)),
            .. own.Select(section => (section, this)),
        ];
    }

    private ElementType MakeType()
    {
        if (!IsFunction && !IsRecord && (Kind is not (ClassKind.Connector or ClassKind.Type) || IsExpandable))
        {
            return new OpaqueType(FullName);
        }

        if (isTyping)
        {
            throw new EqSimException(
                SemanticCodes.Cycle,
                $"'{FullName}' contains itself.",
                Syntax.Span,
                "Remove the component that has this class."
            );
        }

        isTyping = true;
        try
        {
            return IsFunction
                ? new FunctionClassType(this, Fields(Prefixes.Input), Fields(Prefixes.Output))
                : new RecordClassType(
                    this,
                    [.. Components.Select(component => new Field(component.Name, component.Type))]
                );
        }
        finally
        {
            isTyping = false;
        }
    }

    private List<Field> Fields(Prefixes direction) =>
        [
            .. Components
                .Where(component => component.OwnDirection() == direction)
                .Select(component => new Field(component.Name, component.Type)),
        ];
}

/// <summary>What expanding a class finds.</summary>
/// <param name="declared">How many elements the class declares itself.</param>
internal sealed class ClassContents(int declared)
{
    public Dictionary<string, Member> Members { get; } = new(declared);

    public List<ComponentNode> Components { get; } = [];

    public List<ClassNode> Bases { get; } = [];

    public ImportSyntax[] Imports { get; set; } = [];

    /// <summary>
    /// The <c>break connect(…)</c> arguments of its extends-clauses, with the base that each applies to.
    /// </summary>
    public IReadOnlyList<(ConnectSyntax Connection, ClassNode Base)> BrokenConnections { get; set; } = [];

    public ElementType? Primitive { get; set; }

    public IReadOnlyList<DimensionSyntax> Dimensions { get; set; } = [];

    public Prefixes Direction { get; set; }

    /// <summary>Whether a class that it extends, directly or not, has classes in files of their own.</summary>
    public bool InheritsFolder { get; set; }

    public bool IsComplete { get; set; }
}
