//! What must not compile. Stable rustdoc does not check the codes, so each example is one change
//! away from this one, which must.
//!
//! ```
//! # use express_tests::api_fleet::*;
//! let mut model = Model::new();
//! let depot = model.add(Depot::new("North")).unwrap();
//! let cart = model.add(Cart::new(depot)).unwrap();
//! model.set(cart, Vehicle::HOME, depot).unwrap();
//! model.unset(cart, Vehicle::RUNS_ON).unwrap();
//! model.add(Note::new(cart)).unwrap();
//! let view = model.get(cart).unwrap();
//! view.upcast::<Vehicle>();
//! ```
//!
//! A mandatory attribute is missing:
//!
//! ```compile_fail,E0061
//! # use express_tests::api_fleet::*;
//! # let mut model = Model::new();
//! model.add(Depot::new());
//! ```
//!
//! A reference is to the wrong entity:
//!
//! ```compile_fail,E0277
//! # use express_tests::api_fleet::*;
//! # let mut model = Model::new();
//! # let depot = model.add(Depot::new("North")).unwrap();
//! # let cart = model.add(Cart::new(depot)).unwrap();
//! model.add(Cart::new(cart));
//! ```
//!
//! The same in a setter:
//!
//! ```compile_fail,E0277
//! # use express_tests::api_fleet::*;
//! # let mut model = Model::new();
//! # let depot = model.add(Depot::new("North")).unwrap();
//! # let cart = model.add(Cart::new(depot)).unwrap();
//! model.set(cart, Vehicle::HOME, cart);
//! ```
//!
//! The attribute is another entity's:
//!
//! ```compile_fail,E0277
//! # use express_tests::api_fleet::*;
//! # let mut model = Model::new();
//! # let depot = model.add(Depot::new("North")).unwrap();
//! # let cart = model.add(Cart::new(depot)).unwrap();
//! model.set(depot, Vehicle::HOME, depot);
//! ```
//!
//! A mandatory attribute is unset:
//!
//! ```compile_fail,E0308
//! # use express_tests::api_fleet::*;
//! # let mut model = Model::new();
//! # let depot = model.add(Depot::new("North")).unwrap();
//! # let cart = model.add(Cart::new(depot)).unwrap();
//! model.unset(cart, Vehicle::HOME);
//! ```
//!
//! The select does not admit the entity:
//!
//! ```compile_fail,E0277
//! # use express_tests::api_fleet::*;
//! # let mut model = Model::new();
//! model.add(Note::new(T::new()));
//! ```
//!
//! The entity is abstract:
//!
//! ```compile_fail,E0599
//! # use express_tests::api_fleet::*;
//! # let mut model = Model::new();
//! # let depot = model.add(Depot::new("North")).unwrap();
//! model.add(Vehicle::new(depot, 1.0));
//! ```
//!
//! The cast is not to a supertype:
//!
//! ```compile_fail,E0277
//! # use express_tests::api_fleet::*;
//! # let mut model = Model::new();
//! # let depot = model.add(Depot::new("North")).unwrap();
//! # let cart = model.add(Cart::new(depot)).unwrap();
//! model.get(cart).unwrap().upcast::<Lorry>();
//! ```
//!
//! A view outlives an edit:
//!
//! ```compile_fail,E0502
//! # use express_tests::api_fleet::*;
//! # let mut model = Model::new();
//! # let depot = model.add(Depot::new("North")).unwrap();
//! # let cart = model.add(Cart::new(depot)).unwrap();
//! let view = model.get(cart).unwrap();
//! model.remove(cart);
//! view.upcast::<Vehicle>();
//! ```
