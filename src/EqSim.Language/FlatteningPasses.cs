using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Clocks;
using EqSim.Language.Connections;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Messages;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;
using EqSim.Language.Units;
using EqSim.Symbolic;

namespace EqSim.Language;

/// <summary>
/// One attempt at flattening: the constructor wires the parts together, and <see cref="Run"/> names the passes in
/// order.
/// <para>
/// Each part is given what it needs, and is made after that. But the core is cyclic, since sizes depend on values and
/// values on sizes, so all of it works on demand. The cycles are cut in four places, where a part is given a stand-in
/// for one that is made later: <see cref="IEvaluator"/>, <see cref="ICallEvaluator"/>,
/// <see cref="IComponentEvaluator"/>, and the typer's way to the values of constants.
/// </para>
/// </summary>
internal sealed class FlatteningPasses
{
    private readonly ExprPool pool;
    private readonly DiagnosticBag diagnostics;
    private readonly Unrolling unrolling;
    private readonly SetPolicy policy;
    private readonly Indexer indexer;
    private readonly IteratorConditions iteratorConditions;
    private readonly SetRules setRules;
    private readonly BindingEmitter bindingEmitter;
    private readonly InstanceTree tree;
    private readonly TypedSections sections;
    private readonly FlatOutput output;
    private readonly EventNotes eventNotes = new();
    private readonly Rosters rosters;
    private readonly PairReinits pairReinits;
    private readonly PartialLoops partialLoops;
    private readonly Overrides overrides;
    private readonly Bindings bindings;
    private readonly ParameterEvaluator parameters;
    private readonly Configuration configuration;
    private readonly Modes modes;
    private readonly PortNetwork portNetwork;
    private readonly ConnectionGraph graph;
    private readonly ConnectionPhase connections;
    private readonly WiringList? wiring;
    private readonly InstanceWalk walk;
    private readonly VariableEmitter variables;
    private readonly ClockPhase clockPhase;
    private readonly Func<Instance, bool, EquationEmitter> newEquationEmitter;
    private readonly Func<Instance, bool, AlgorithmEmitter> newAlgorithmEmitter;

    public FlatteningPasses(
        ClassNode model,
        FlattenOptions options,
        Decisions decisions,
        Unrolling unrolling,
        SetPolicy policy,
        ModePolicy modePolicy
    )
    {
        GlobalScope global = model.Global;
        CancellationToken cancellation = options.Cancellation;
        Budget budget = global.Budget;
        budget.Span = model.Syntax.Span;
        budget.OnLargeModel = options.OnLargeModel;
        pool = budget.CreatePool();
        diagnostics = global.Diagnostics;
        this.unrolling = unrolling;
        this.policy = policy;

        var later = new MadeLater();
        IEvaluator evaluator = later;
        ICallEvaluator calls = later;

        // Types and instances.
        var typer = new Typer(budget, constant => later.Literals.Of(constant));
        FunctionTyper functions = typer.Functions;
        sections = new TypedSections(typer);
        tree = new InstanceTree(model, typer, budget, later, cancellation);
        output = new FlatOutput(pool, tree);
        var runVariables = new RunVariables(pool, global, tree);
        rosters = new Rosters(pool, tree, runVariables, unrolling);
        var populations = new Populations(pool, rosters, runVariables, options.Structure);
        var ports = new Ports(pool, tree, runVariables);

        // Arrays and loops that are kept whole.
        var dependencies = new SetDependencies(tree.Variables, policy);
        indexer = new Indexer(pool, tree.Variables, dependencies, policy);
        iteratorConditions = new IteratorConditions(pool, dependencies);
        var wholeArrays = new WholeArrays(pool, indexer, dependencies, policy);
        var wholeMatrices = new WholeMatrices(pool, wholeArrays, policy);
        var domains = new SetDomains(pool, indexer, dependencies, wholeArrays, policy);
        var attempts = new SetAttempts(tree.Variables, dependencies, output, eventNotes);
        var loops = new SetLoops(pool, indexer, dependencies, wholeArrays, domains, attempts, policy, cancellation);
        var axisSubscripts = new AxisSubscripts(pool, indexer, dependencies, wholeArrays, domains, loops, policy);

        // The values of components.
        var callNodes = new CallNodes(pool, budget, functions, options, diagnostics);
        overrides = new Overrides(options.Overrides, tree, typer.Expressions, evaluator, indexer);
        bindings = new Bindings(pool, tree, overrides, populations, evaluator, wholeArrays, diagnostics);
        parameters = new ParameterEvaluator(
            pool,
            tree,
            bindings,
            rosters,
            callNodes,
            evaluator,
            indexer,
            dependencies,
            iteratorConditions,
            policy,
            options.AllowsBuiltinExternals
        );
        var subscripts = new SubscriptEvaluator(
            pool,
            budget,
            evaluator,
            parameters,
            callNodes,
            dependencies,
            axisSubscripts,
            loops
        );
        var positions = new MemberPositions(pool, rosters, parameters);
        var otherMembers = new OtherMembers(pool, rosters, positions, callNodes);
        var references = new ReferenceEvaluator(
            pool,
            tree,
            bindings,
            evaluator,
            parameters,
            subscripts,
            otherMembers,
            ports,
            callNodes,
            indexer,
            axisSubscripts
        );
        var invariants = new InvariantEvaluator(evaluator);
        var rowArrays = new RowArrays(rosters, evaluator, references);
        var arraySizes = new SizeEvaluator(pool, tree, references, rowArrays, invariants);
        partialLoops = new PartialLoops(pool, rosters, evaluator, positions, otherMembers, output);
        var stableNames = new StableNames(tree, typer.Iterators, references);
        var pairRosters = new PairRosters(pool, rosters, output, policy);
        var nearness = new Nearness(pool, tree, evaluator, references, rosters, pairRosters, stableNames, output);
        var pairLoops = new PairLoops(pool, evaluator, nearness, output, cancellation);
        var allPairs = new AllPairs(pool, evaluator, rosters, positions, pairRosters, pairLoops, output);
        pairReinits = new PairReinits(pool, rosters, pairRosters, output);
        var rosterLoops = new RosterLoops(
            pool,
            rosters,
            evaluator,
            rowArrays,
            loops,
            pairLoops,
            allPairs,
            partialLoops,
            cancellation
        );
        configuration = new Configuration(
            options.Structure,
            decisions.InForce<MakeIfDynamic>(),
            tree,
            bindings,
            evaluator,
            parameters,
            populations,
            positions,
            stableNames,
            eventNotes,
            policy
        );
        modes = new Modes(pool, tree, rosters, configuration, stableNames, output, eventNotes, modePolicy, policy);
        later.Literals = new Literals(pool, tree, evaluator, parameters);
        later.Components = new ComponentEvaluator(
            parameters,
            bindings,
            populations,
            ports,
            configuration,
            modes,
            new DeclaredAxes(indexer, policy),
            wholeArrays,
            policy
        );

        // Connections.
        var clockUses = new ClockUses(tree);
        portNetwork = new PortNetwork(ports, references, rosters, new PortTies(pool, tree, output, policy));
        graph = new ConnectionGraph(pool, functions, evaluator, parameters, references, output);
        var scalarSets = new DisjointSets();
        var arrayConnections = new ArrayConnections(tree.Variables, indexer, scalarSets);
        var flows = new FlowBalances(pool, tree, rosters, scalarSets, arrayConnections, output);
        var ties = new Ties(pool, tree, scalarSets, otherMembers, modes, flows, output);
        var inModes = new ModeConnections(pool, tree, rosters, scalarSets, arrayConnections, flows, output);
        var sets = new ConnectionSets(
            pool,
            tree,
            references,
            rosters,
            portNetwork,
            clockUses,
            graph,
            scalarSets,
            arrayConnections,
            flows,
            ties,
            inModes,
            indexer,
            domains,
            output
        );
        var streams = new Streams(
            pool,
            tree,
            bindings,
            parameters,
            sets,
            arrayConnections,
            rosters,
            new MemberStreams(pool, rosters, otherMembers, output),
            indexer,
            output
        );
        var expandables = new ExpandableConnectors(global, tree, evaluator, later.Literals, subscripts);
        var collector = new ConnectionCollector(
            sections,
            parameters,
            references,
            rosterLoops,
            modes,
            graph,
            expandables,
            domains,
            positions,
            unrolling
        );
        var connectorRules = new ConnectorRules(tree, functions, typer.Overloads, parameters, streams);
        connections = new ConnectionPhase(
            tree,
            collector,
            expandables,
            connectorRules,
            new ConnectionRestrictions(tree, sets, arrayConnections, streams),
            sets,
            ties,
            flows,
            inModes,
            graph,
            streams,
            unrolling
        );

        // Statements and calls.
        var clocks = new ClockEvaluator(
            pool,
            evaluator,
            parameters,
            references,
            rosters,
            otherMembers,
            stableNames,
            clockUses,
            eventNotes
        );
        var populationChanges = new PopulationChanges(pool, tree, evaluator, parameters, references, unrolling);
        var sends = new Sends(pool, typer.Expressions, evaluator, references, otherMembers, policy, ports, portNetwork);
        var actions = new ActionEmitter(evaluator, calls, references, populationChanges, sends, clocks, domains);
        var frames = new FunctionFrames(evaluator, parameters, wholeArrays);
        var assigner = new Assigner(pool, evaluator, calls, references, subscripts, frames, axisSubscripts);
        var inliner = new Inliner(pool, functions, evaluator, parameters, frames, assigner, callNodes, cancellation);
        var eventInliner = new EventInliner(
            pool,
            tree,
            evaluator,
            parameters,
            frames,
            assigner,
            callNodes,
            actions,
            output,
            cancellation
        );
        var transport = new TransportEvaluator(pool, stableNames, callNodes, output);
        later.Calls = new CallEvaluator(
            pool,
            budget,
            global,
            functions,
            evaluator,
            parameters,
            frames,
            callNodes,
            inliner,
            eventInliner,
            transport,
            policy
        );

        // Expressions.
        var identity = new InstanceIdentity(pool, tree, populations, callNodes);
        var cardinalities = new Cardinalities(pool, indexer, rosters, collector.Connections);
        wiring = options.ListsWiring ? new WiringList(tree, collector.Connections, cardinalities) : null;
        var connectionOperators = new ConnectionOperatorEvaluator(
            pool,
            references,
            connections,
            graph,
            streams,
            cardinalities,
            loops
        );
        var reductions = new ReductionEvaluator(
            pool,
            evaluator,
            references,
            arraySizes,
            rosterLoops,
            pairLoops,
            loops,
            wholeArrays,
            cancellation
        );
        var matrices = new SymbolicMatrices(pool, budget, wholeMatrices);
        var builtins = new BuiltinEvaluator(
            pool,
            evaluator,
            parameters,
            arraySizes,
            rosterLoops,
            callNodes,
            matrices,
            wholeArrays,
            wholeMatrices
        );
        var modelOperators = new ModelOperatorEvaluator(
            pool,
            tree,
            evaluator,
            references,
            clocks,
            identity,
            ports,
            connectionOperators,
            eventNotes,
            loops,
            otherMembers
        );
        later.Expressions = new Scalariser(
            pool,
            budget,
            parameters,
            references,
            subscripts,
            invariants,
            rowArrays,
            frames,
            reductions,
            builtins,
            modelOperators,
            later.Calls,
            callNodes,
            indexer,
            wholeArrays,
            axisSubscripts,
            iteratorConditions
        );

        // Sections, variables and clocks.
        var whenConditions = new WhenConditions(
            pool,
            evaluator,
            ports,
            rosters,
            rosterLoops,
            stableNames,
            output,
            eventNotes,
            indexer,
            wholeArrays,
            domains
        );
        bindingEmitter = new BindingEmitter(pool, bindings, references, domains, output, eventNotes);
        newEquationEmitter = (instance, isInitial) =>
            new EquationEmitter(
                pool,
                tree,
                evaluator,
                calls,
                parameters,
                references,
                rosters,
                rosterLoops,
                configuration,
                modes,
                clocks,
                whenConditions,
                actions,
                output,
                eventNotes,
                dependencies,
                wholeArrays,
                domains,
                attempts,
                instance,
                isInitial
            );
        var orderless = new OrderlessAlgorithms(
            tree.Variables,
            evaluator,
            references,
            wholeArrays,
            domains,
            loops,
            attempts,
            output
        );
        newAlgorithmEmitter = (instance, isInitial) =>
            new AlgorithmEmitter(
                pool,
                budget,
                tree,
                bindings,
                indexer,
                policy,
                orderless,
                evaluator,
                parameters,
                references,
                assigner,
                callNodes,
                rosterLoops,
                whenConditions,
                actions,
                output,
                eventNotes,
                instance,
                isInitial,
                cancellation
            );
        walk = new InstanceWalk(tree, unrolling, policy, cancellation);
        var startRanks = new StartRanks(tree, bindings, overrides, populations, indexer, dependencies);
        variables = new VariableEmitter(
            pool,
            tree,
            walk,
            functions,
            bindings,
            overrides,
            parameters,
            callNodes,
            startRanks,
            eventNotes.AssignedInWhen
        );
        setRules = new SetRules(pool, tree.Variables, indexer, dependencies, domains, parameters, eventNotes, policy);
        clockPhase = new ClockPhase(clockUses, rosters, tree, parameters, references, diagnostics);
    }

    /// <summary>Null if a decision is needed.</summary>
    public FlatModel? Run(string name)
    {
        if (Elaborate(name) is not { } model)
        {
            return null;
        }

        model = UnusedSignals.Fill(model, tree, bindings);
        overrides.CheckAllUsed(configuration.Absent);
        new UnitCheck(model, tree, sections, diagnostics).Run();
        model = modes.Parts.Count > 0 ? new PartModes(model, modes, tree, output, eventNotes).Apply() : model;
        model = modes.Any ? new ModeMerger(model, modes, eventNotes, policy).Merge() : model;
        if (unrolling.IsOutdated)
        {
            return null;
        }

        if (clockPhase.IsNeededBy(model))
        {
            policy.ForbidSets("the model has clocks");
            if (policy.IsOutdated)
            {
                return null;
            }

            if (clockPhase.Run(model) is not var (partitioned, clocked) || !unrolling.Checkpoint())
            {
                return null;
            }

            model = partitioned;
            eventNotes.AssignedInWhen.UnionWith(clocked);
        }

        model = new FlatRules(model, tree, rosters, eventNotes, parameters.Structural.Values, diagnostics).Check();
        setRules.SettleStructuralElements();
        model = StructuralValues.Apply(model, parameters, tree.Variables, indexer, iteratorConditions);
        if (policy.HasSets)
        {
            // Putting values in may have made new elements.
            model = model with { Variables = tree.Variables.ToFlat(variable => model.Variables[variable]) };
            setRules.Check(model);
        }

        model = model.Structure is null ? model : WithStructure(NestedRosters.Lower(model, rosters), model.Structure);
        return model with
        {
            Variables = policy.HasSets ? DeclaredOrders.Assign(model.Variables, tree) : model.Variables,
            HasSets = policy.HasSets,
            ScalarParts = policy.ScalarParts,
            Wiring = policy.HasSets ? null : wiring?.Make(model),
        };
    }

    private FlatModel WithStructure(FlatModel model, FlatStructure structure)
    {
        ChangeOrder.Check(model, rosters);
        structure = structure with
        {
            Ports = portNetwork.ToFlat(),
            Network = portNetwork.Network(),
            PortTies = portNetwork.Ties,
            Rosters = new RosterRules(model, rosters).Check(),
        };
        return new GraphRoots(model with { Structure = structure }, graph).Describe();
    }

    // The passes that work on demand, and so may each do a part of the others' work. They leave a first flat model.
    private FlatModel? Elaborate(string name)
    {
        tree.Instantiate();
        if (policy.IsOutdated)
        {
            return null;
        }

        connections.Run();
        walk.ForEachPrimitive(bindingEmitter.Emit);
        walk.ForEachWithSections(EmitSections);
        pairReinits.Gather();
        partialLoops.Join();
        setRules.FindAssignedInWhen();
        if (unrolling.IsOutdated)
        {
            return null;
        }

        DeclaredVariables declared = variables.Run();
        ClassSyntax syntax = tree.Top.Class.Syntax;
        return walk.IsIncomplete
            ? null
            : new FlatModel(name, syntax.Span, pool, declared.Variables, output.Equations)
            {
                InitialEquations = [.. output.InitialEquations, .. declared.InitialEquations],
                Actions = output.Actions,
                InitialActions = output.InitialActions,
                Structure = configuration.ToFlat(),
                Description = syntax.Description,
            };
    }

    private void EmitSections(Instance instance)
    {
        foreach (TypedSection section in sections.OthersOf(instance.Class))
        {
            if (section.Syntax.IsAlgorithm)
            {
                newAlgorithmEmitter(instance, section.Syntax.IsInitial).Emit(section);
                unrolling.Checkpoint();
                continue;
            }

            EquationEmitter emitter = newEquationEmitter(instance, section.Syntax.IsInitial);
            for (int i = 0; i < section.Statements.Count; i++)
            {
                emitter.Emit(section.Statements[i]);
                unrolling.Checkpoint();
            }
        }
    }

    /// <summary>
    /// Stands in for the parts at which the cycles are cut. Nothing calls it before the wiring is done.
    /// </summary>
    private sealed class MadeLater : IEvaluator, ICallEvaluator, IComponentEvaluator
    {
        public Scalariser Expressions { get; set; } = null!;

        public CallEvaluator Calls { get; set; } = null!;

        public ComponentEvaluator Components { get; set; } = null!;

        public Literals Literals { get; set; } = null!;

        SymbolicValue IEvaluator.Evaluate(TypedExpression node, Activation frame) => Expressions.Evaluate(node, frame);

        SymbolicValue[] ICallEvaluator.Evaluate(CallExpression call, Activation frame) => Calls.Evaluate(call, frame);

        Expr? ICallEvaluator.ForEffect(CallExpression call, Activation frame) => Calls.ForEffect(call, frame);

        int IComponentEvaluator.SizeOf(Slot slot, int dimension) => Components.SizeOf(slot, dimension);

        bool IComponentEvaluator.IsAbandoned => Components.IsAbandoned;

        AxisLayout? IComponentEvaluator.LayoutOf(Slot slot) => Components.LayoutOf(slot);

        bool IComponentEvaluator.Holds(TypedExpression condition, Slot slot) => Components.Holds(condition, slot);

        void IComponentEvaluator.AddPort(Slot slot) => Components.AddPort(slot);

        void IComponentEvaluator.AddDynamic(Slot slot) => Components.AddDynamic(slot);
    }
}
