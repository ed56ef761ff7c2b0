BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('v3.2.0.a');
CREATE TABLE studies (
	study_id INTEGER NOT NULL, 
	study_name VARCHAR(512) NOT NULL, 
	PRIMARY KEY (study_id)
);
INSERT INTO "studies" VALUES(1,'tardy-dynamic-ef90e10f99ad614f');
CREATE TABLE study_directions (
	study_direction_id INTEGER NOT NULL, 
	direction VARCHAR(8) NOT NULL, 
	study_id INTEGER NOT NULL, 
	objective INTEGER NOT NULL, 
	PRIMARY KEY (study_direction_id), 
	UNIQUE (study_id, objective), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "study_directions" VALUES(1,'MINIMIZE',1,0);
CREATE TABLE study_system_attributes (
	study_system_attribute_id INTEGER NOT NULL, 
	study_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (study_system_attribute_id), 
	UNIQUE (study_id, "key"), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
CREATE TABLE study_user_attributes (
	study_user_attribute_id INTEGER NOT NULL, 
	study_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (study_user_attribute_id), 
	UNIQUE (study_id, "key"), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "study_user_attributes" VALUES(1,1,'format','{"name": "tardy-sweep study", "version": 1}');
INSERT INTO "study_user_attributes" VALUES(2,1,'seconds','0.8219742400000314');
CREATE TABLE trial_heartbeats (
	trial_heartbeat_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	heartbeat DATETIME NOT NULL, 
	PRIMARY KEY (trial_heartbeat_id), 
	UNIQUE (trial_id), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
CREATE TABLE trial_intermediate_values (
	trial_intermediate_value_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	step INTEGER NOT NULL, 
	intermediate_value FLOAT, 
	intermediate_value_type VARCHAR(7) NOT NULL, 
	PRIMARY KEY (trial_intermediate_value_id), 
	UNIQUE (trial_id, step), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_intermediate_values" VALUES(1,1,0,0.0,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(2,1,1,0.0,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(3,2,0,0.0,'FINITE');
INSERT INTO "trial_intermediate_values" VALUES(4,2,1,0.0,'FINITE');
CREATE TABLE trial_params (
	param_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	param_name VARCHAR(512), 
	param_value FLOAT, 
	distribution_json TEXT, 
	PRIMARY KEY (param_id), 
	UNIQUE (trial_id, param_name), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_params" VALUES(1,1,'population_size',300.0,'{"name": "IntDistribution", "attributes": {"log": true, "step": 1, "low": 30, "high": 600}}');
INSERT INTO "trial_params" VALUES(2,1,'tournament_size',6.0,'{"name": "IntDistribution", "attributes": {"log": true, "step": 1, "low": 2, "high": 20}}');
INSERT INTO "trial_params" VALUES(3,1,'crossover_rate',0.35,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 0.0, "high": 1.0, "log": false}}');
INSERT INTO "trial_params" VALUES(4,1,'subtree_mutation_rate',0.4,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 0.0, "high": 1.0, "log": false}}');
INSERT INTO "trial_params" VALUES(5,1,'point_mutation_rate',0.25,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 0.0, "high": 1.0, "log": false}}');
INSERT INTO "trial_params" VALUES(6,1,'elitism',8.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 10}}');
INSERT INTO "trial_params" VALUES(7,1,'drop_duplicates',1.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [false, true]}}');
INSERT INTO "trial_params" VALUES(8,1,'insertion_share',0.6,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 0.0, "high": 1.0, "log": false}}');
INSERT INTO "trial_params" VALUES(9,1,'initial_max_depth',4.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 2, "high": 6}}');
INSERT INTO "trial_params" VALUES(10,1,'mutation_depth',2.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 4}}');
INSERT INTO "trial_params" VALUES(11,1,'max_depth',12.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 4, "high": 12}}');
INSERT INTO "trial_params" VALUES(12,1,'parsimony',1.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0.0, 0.0001, 0.0005, 0.002]}}');
INSERT INTO "trial_params" VALUES(13,1,'cut_off',1.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0.05, 0.15, 0.4]}}');
INSERT INTO "trial_params" VALUES(14,2,'population_size',103.0,'{"name": "IntDistribution", "attributes": {"log": true, "step": 1, "low": 30, "high": 600}}');
INSERT INTO "trial_params" VALUES(15,2,'tournament_size',16.0,'{"name": "IntDistribution", "attributes": {"log": true, "step": 1, "low": 2, "high": 20}}');
INSERT INTO "trial_params" VALUES(16,2,'crossover_rate',7.00573484783365341144e-01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 0.0, "high": 1.0, "log": false}}');
INSERT INTO "trial_params" VALUES(17,2,'subtree_mutation_rate',1.04252559290843427319e-01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 0.0, "high": 1.0, "log": false}}');
INSERT INTO "trial_params" VALUES(18,2,'point_mutation_rate',5.59858614471855253746e-01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 0.0, "high": 1.0, "log": false}}');
INSERT INTO "trial_params" VALUES(19,2,'elitism',6.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 10}}');
INSERT INTO "trial_params" VALUES(20,2,'drop_duplicates',1.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [false, true]}}');
INSERT INTO "trial_params" VALUES(21,2,'insertion_share',2.54508742202607662896e-01,'{"name": "FloatDistribution", "attributes": {"step": null, "low": 0.0, "high": 1.0, "log": false}}');
INSERT INTO "trial_params" VALUES(22,2,'initial_max_depth',3.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 2, "high": 6}}');
INSERT INTO "trial_params" VALUES(23,2,'mutation_depth',2.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 4}}');
INSERT INTO "trial_params" VALUES(24,2,'max_depth',6.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 4, "high": 12}}');
INSERT INTO "trial_params" VALUES(25,2,'parsimony',0.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0.0, 0.0001, 0.0005, 0.002]}}');
INSERT INTO "trial_params" VALUES(26,2,'cut_off',0.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0.05, 0.15, 0.4]}}');
CREATE TABLE trial_system_attributes (
	trial_system_attribute_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (trial_system_attribute_id), 
	UNIQUE (trial_id, "key"), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_system_attributes" VALUES(1,1,'fixed_params','{"population_size": 300, "tournament_size": 6, "crossover_rate": 0.35, "subtree_mutation_rate": 0.4, "point_mutation_rate": 0.25, "elitism": 8, "drop_duplicates": true, "insertion_share": 0.6, "initial_max_depth": 4, "mutation_depth": 2, "max_depth": 12, "parsimony": 0.0001, "cut_off": 0.15}');
CREATE TABLE trial_user_attributes (
	trial_user_attribute_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (trial_user_attribute_id), 
	UNIQUE (trial_id, "key"), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_user_attributes" VALUES(1,1,'gp','{"population_size": 300, "generations": 2, "tournament_size": 6, "crossover_rate": 0.35, "subtree_mutation_rate": 0.4, "point_mutation_rate": 0.25, "reproduction_rate": 0.0, "insertion_share": 0.6, "initial_min_depth": 1, "initial_max_depth": 4, "mutation_depth": 2, "max_depth": 12, "max_size": 60, "elitism": 8, "parsimony": 0.0001, "drop_duplicates": true, "fitness": "relative", "relative_floor": 20.0, "batch_size": 1, "rotate": true, "cut_off": 0.15, "select_on": "validation", "initial_programs": [], "terminals": null, "functions": ["+", "-", "*", "/", "min", "max"], "adfs": 0}');
INSERT INTO "trial_user_attributes" VALUES(2,1,'outcome','{"scores": [0.0, 0.0], "cause": null}');
INSERT INTO "trial_user_attributes" VALUES(3,2,'gp','{"population_size": 112, "generations": 7, "tournament_size": 16, "crossover_rate": 0.5135, "subtree_mutation_rate": 0.0762, "point_mutation_rate": 0.4103, "reproduction_rate": 0.0, "insertion_share": 0.255, "initial_min_depth": 1, "initial_max_depth": 3, "mutation_depth": 2, "max_depth": 6, "max_size": 60, "elitism": 6, "parsimony": 0.0, "drop_duplicates": true, "fitness": "relative", "relative_floor": 20.0, "batch_size": 1, "rotate": true, "cut_off": 0.05, "select_on": "validation", "initial_programs": [], "terminals": null, "functions": ["+", "-", "*", "/", "min", "max"], "adfs": 0}');
INSERT INTO "trial_user_attributes" VALUES(4,2,'outcome','{"scores": [0.0, 0.0], "cause": null}');
CREATE TABLE trial_values (
	trial_value_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	objective INTEGER NOT NULL, 
	value FLOAT, 
	value_type VARCHAR(7) NOT NULL, 
	PRIMARY KEY (trial_value_id), 
	UNIQUE (trial_id, objective), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_values" VALUES(1,1,0,0.0,'FINITE');
INSERT INTO "trial_values" VALUES(2,2,0,0.0,'FINITE');
CREATE TABLE trials (
	trial_id INTEGER NOT NULL, 
	number INTEGER, 
	study_id INTEGER, 
	state VARCHAR(8) NOT NULL, 
	datetime_start DATETIME, 
	datetime_complete DATETIME, 
	PRIMARY KEY (trial_id), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "trials" VALUES(1,0,1,'COMPLETE','2026-12-25 04:58:26.813275','2026-12-25 04:58:27.501164');
INSERT INTO "trials" VALUES(2,1,1,'COMPLETE','2026-12-25 04:58:27.519309','2026-12-25 04:58:27.613484');
CREATE TABLE version_info (
	version_info_id INTEGER NOT NULL, 
	schema_version INTEGER, 
	library_version VARCHAR(256), 
	PRIMARY KEY (version_info_id), 
	CHECK (version_info_id=1)
);
INSERT INTO "version_info" VALUES(1,12,'5.1.0');
CREATE UNIQUE INDEX ix_studies_study_name ON studies (study_name);
CREATE INDEX ix_trials_study_id ON trials (study_id);
COMMIT;
